import io
import zipfile

import openpyxl
import pytest

from yardplan.model import limits

HEADER = "train,arrival_min,direction,cars\n"


def workbook(cell):
    book = openpyxl.Workbook()
    for row in (HEADER.strip().split(","), ["i1", 0, "A", 1]):
        book.active.append(row)
    book.active[cell] = " "
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_a_tiny_workbook_that_spans_a_vast_range_is_refused(desk, monkeypatch):
    for cell in ("XFD1048576", "XFD6000"):
        assert "limit of 20,000,000 cells" in desk.error(workbook(cell))
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 1000)
    assert "reaches row 50, column 26" in desk.error(workbook("Z50"))


def test_a_stray_cell_nearby_does_no_harm(desk):
    assert desk.trains(workbook("Z2000")) == [("i1", 0, [("A", 1)])]


@pytest.mark.parametrize(("claimed", "words"), [(3 * 2**30, "unpacks to 3,072 MB"), (100, "damaged")])
def test_a_workbook_is_held_to_the_size_that_it_declares(claimed, words, desk):
    with zipfile.ZipFile(buffer := io.BytesIO(workbook("A3")), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 2**20)
        archive.getinfo("xl/padding.xml").file_size = claimed
    assert words in desk.error(buffer.getvalue())


def test_a_huge_file_is_refused_unread(desk):
    with (desk.folder / "inbound.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "larger than the limit of 512 MB" in desk.error()


def test_too_many_of_something(desk, monkeypatch):
    assert "limit of 10,000" in desk.error(HEADER + "i1,0,A,6000\ni1,0,B,6000\n")
    assert "limit of 5,000" in desk.error(HEADER + "".join(f"i1,0,d{n},1\n" for n in range(5001)))
    assert "stopped after 200 faults" in desk.error(HEADER + "".join(f"i1,0,A,x{n}\n" for n in range(5000)))
    monkeypatch.setattr(limits, "TABLE_ROWS", 100)
    assert "limit of 100 rows" in desk.error(HEADER + "i1,0,A,1\n" * 101)


def test_a_large_yard_loads_and_shares_its_cuts(desk):
    desk.yard(bowl__tracks=200)
    scenario = desk.load(HEADER + "".join(f"i{n // 50},{n // 50},d{n % 500},1\n" for n in range(20_000)))
    assert (len(scenario.directions), scenario.cars) == (500, 20_000)
    assert len({id(cut) for train in scenario.inbound for cut in train.cuts}) == 500
