"""Writing output."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from yardplan.errors import InputError, Problem


def check_folder(folder: str | PathLike[str], names: Iterable[str], *, inputs: Iterable[Path] = ()) -> None:
    """Refuse now what `write_folder` would refuse later."""
    inputs = [source for source in inputs if source.exists()]
    for target in (Path(folder) / name for name in names):
        if target.exists() and any(target.samefile(source) for source in inputs):
            raise InputError(Problem("this is an input", "Write to another folder.", file=str(target)))


def write_folder(
    folder: str | PathLike[str], files: Mapping[str, bytes], *, inputs: Iterable[Path] = ()
) -> None:
    """Write files into a folder."""
    check_folder(folder, files, inputs=inputs)
    for name, data in files.items():
        (Path(folder) / name).parent.mkdir(parents=True, exist_ok=True)
        (Path(folder) / name).write_bytes(data)


def write_file(path: str | PathLike[str], data: bytes, *, inputs: Iterable[Path] = ()) -> None:
    """Write one file."""
    write_folder(Path(path).parent, {Path(path).name: data}, inputs=inputs)
