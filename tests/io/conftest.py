import io
import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pytest

from tests.yards import small_yard, train
from yardplan.errors import InputError
from yardplan.io import load, scenario_files


class Desk:
    """A folder with a three-day yard, in which a test saves tables as a user would."""

    def __init__(self, folder):
        self.folder = folder
        self.yard()

    def yard(self, top="", end="", **changes):
        scenario = small_yard(train("i1", 0, A=1), **{"horizon_min": 4320} | changes)
        self.toml = top + "\n" + scenario_files(scenario)["scenario.toml"].decode() + end
        self.save("inbound.csv", "train,arrival_min,direction,cars\ni1,0,A,1\n")
        return self.save("scenario.toml", self.toml)

    def save(self, name, content):
        if isinstance(content, list):
            content = {"Sheet1": content}
        if isinstance(content, dict):
            content = ods(content) if name.endswith(".ods") else xlsx(content)
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def load(self, content=None, name="trains.csv", **read):
        inbound = None if content is None else self.save(name, content)
        return load(self.folder / "scenario.toml", inbound=inbound, read=read)

    def trains(self, content, name="trains.csv", **read):
        """Each train as (name, minute, [(direction, cars), ...])."""
        loaded = self.load(content, name, **read).inbound
        return [(t.name, t.arrival_s / 60, [cut[:2] for cut in t.cuts]) for t in loaded]

    def error(self, content=None, name="trains.csv", **read):
        with pytest.raises(InputError) as caught:
            self.load(content, name, **read)
        assert all(problem.fix for problem in caught.value.problems)
        return str(caught.value)


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def ods(sheets):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{escape(value)}</text:p></table:table-cell>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    body = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content><office:spreadsheet>{body}</office:spreadsheet></office:document-content>"
    )
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", content)
    return buffer.getvalue()


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)
