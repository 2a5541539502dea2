"""Writing output whole or not at all, and never over an input."""

import os
import shutil
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from os import PathLike
from pathlib import Path

from yardplan.errors import InputError, Problem
from yardplan.io.output import manifest
from yardplan.io.output.exchange import WORK_PREFIX, clear_aside, out_of_sight
from yardplan.io.output.manifest import Manifest

_WORK = f"{WORK_PREFIX}work"
# A user's own file of such a name is typed-in work that cannot be made again.
_SCENARIO_FILES = ("scenario.toml", "scenario.xlsx", "inbound.csv", "timetable.csv")
_LOCK_WAIT_S = 30
_Path = str | PathLike[str]
_Files = Mapping[str, bytes | Callable[[], bytes]]


def check_folder(folder: _Path, names: Iterable[str], *, inputs: Iterable[_Path] = ()) -> None:
    """Refuse now what `write_folder` would refuse after the work is done. Nothing is written."""
    folder, inputs = Path(folder).expanduser(), list(inputs)
    with _explained(folder):
        nearest = next(
            path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path)
        )
        if not nearest.is_dir():
            raise InputError(Problem("this is not a folder", "Write to another place.", file=str(nearest)))
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(
                Problem("this folder may not be written to", "Choose another.", file=str(nearest))
            )
        problems = [problem for name in names if (problem := _obstacle(folder, name, inputs))]
    if problems:
        raise InputError(*problems)


def _obstacle(folder: Path, name: str, inputs: list[_Path]) -> Problem | None:
    target = folder / name
    if not manifest.is_inside(name):
        return Problem(
            f"'{name}' is not the name of a file in the folder", "Use a plain name.", file=str(folder)
        )
    if _is_input(target, inputs):
        return Problem("the output would overwrite this input", "Write to another folder.", file=str(target))
    if target.is_dir() and not target.is_symlink():
        return Problem(
            "a folder has the name of this output", "Move it, or write elsewhere.", file=str(target)
        )
    return None


def _is_input(path: Path, inputs: list[_Path]) -> bool:
    """By the file's identity, which sees through links and letter case."""
    real = Path(os.path.realpath(path))
    return real.exists() and any(Path(source).exists() and real.samefile(source) for source in inputs)


def write_folder(folder: _Path, files: _Files, *, inputs: Iterable[_Path] = ()) -> None:
    """Write all of these files or none of them.

    Files left from an earlier run that this one replaces are removed. The user's own files stay,
    and none of `inputs` is overwritten or removed. A content may be a function that makes it, so that
    only one large file is in memory at a time.
    """
    inputs = list(inputs)
    check_folder(folder, files, inputs=inputs)
    with _explained(Path(folder)):
        real = Path(folder).expanduser().resolve()
        real.parent.mkdir(parents=True, exist_ok=True)
        if not real.exists() and _create(real, files):
            return
        with _locked(real):
            clear_aside(real)
            _undo(real)
            _update(real, files, inputs)


def write_file(path: _Path, data: bytes, *, inputs: Iterable[_Path] = ()) -> None:
    """Write one file whole or not at all, and touch nothing else."""
    path = Path(path).expanduser()
    check_folder(path.parent, [path.name], inputs=inputs)
    with _explained(path):
        if path.exists() and not path.is_file():  # a pipe or a device, which cannot be replaced
            path.write_bytes(data)
            return
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=WORK_PREFIX, dir=path.parent) as work:
            _stage(Path(work), {path.name: data})
            (Path(work) / path.name).replace(path)


def _create(folder: Path, files: _Files) -> bool:
    """A new folder appears complete. False if another process made it meanwhile."""
    with tempfile.TemporaryDirectory(prefix=WORK_PREFIX, dir=folder.parent) as work:
        # The temporary folder itself is private to its owner, so the new one is made inside it.
        _stage_run(Path(work) / "new", files, Manifest(folder, []))
        try:
            (Path(work) / "new").rename(folder)
        except OSError:
            if not folder.is_dir():
                raise
            return False
    return True


def _update(folder: Path, files: _Files, inputs: list[_Path]) -> None:
    earlier = Manifest.read(folder)
    # A scenario stays whole unless another takes its place.
    kept = () if "scenario.toml" in files else _SCENARIO_FILES
    stale = [
        name for name in earlier.stale(files) if name not in kept and not _is_input(folder / name, inputs)
    ]
    try:
        staged = _stage_run(folder / _WORK / "new", files, earlier)
        with _uninterrupted(), out_of_sight(folder) as hidden:
            try:
                _replace(hidden, staged, stale)
            finally:
                _undo(hidden)
    finally:
        _undo(folder)


def _stage_run(place: Path, files: _Files, earlier: Manifest) -> list[str]:
    """Stage the files, the list of them and any backups, and return all their names."""
    _stage(place, files)
    digests = {name: manifest.digest(place / name) for name in files}
    more = {**_backups(earlier, digests), manifest.NAME: earlier.after(digests)}
    _stage(place, more)
    return [*files, *more]


def _backups(earlier: Manifest, digests: Mapping[str, str]) -> dict[str, bytes]:
    """Copies of the user's own scenario files that the output replaces."""
    copies = {}
    for name in digests.keys() & _SCENARIO_FILES:
        path = earlier.folder / name
        if path.is_file() and not earlier.is_ours(name) and manifest.digest(path) != digests[name]:
            spare = (f"{name}.bak{number if number > 1 else ''}" for number in count(1))
            copies[next(s for s in spare if not os.path.lexists(earlier.folder / s))] = path.read_bytes()
    return copies


def _stage(place: Path, files: _Files) -> None:
    """Write files through to the disk, so that a lack of space shows before anything is replaced."""
    for name, data in files.items():
        (place / name).parent.mkdir(parents=True, exist_ok=True)
        with (place / name).open("wb") as file:
            file.write(data() if callable(data) else data)
            file.flush()
            os.fsync(file.fileno())


def _replace(folder: Path, names: list[str], stale: list[str]) -> None:
    """All old files leave before any new one comes, so that even here the two are never mixed."""
    work = folder / _WORK
    _stage(work, {"names": "\0".join(names).encode()})
    for name in (*names, *stale):
        if os.path.lexists(folder / name):
            _move(folder / name, work / "old" / name)
    for name in names:
        _move(work / "new" / name, folder / name)
    (work / "names").unlink()


def _undo(folder: Path) -> None:
    """Take back a `_replace` that did not finish, here or in a process that was killed, and clear up."""
    work = folder / _WORK
    if (work / "names").is_file() and not work.is_symlink():
        for name in filter(manifest.is_inside, (work / "names").read_text("utf-8").split("\0")):
            if not (work / "new" / name).exists() and (folder / name).exists():
                _move(folder / name, work / "new" / name)
        for path in [path for path in (work / "old").rglob("*") if path.is_symlink() or not path.is_dir()]:
            _move(path, folder / path.relative_to(work / "old"))
        (work / "names").unlink()
    shutil.rmtree(work, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Let one writer in at a time, where the file system has locks."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    # The folder itself changes places with its twin, so the lock is on the one above.
    handle = os.open(folder.parent if os.access(folder.parent, os.R_OK) else folder, os.O_RDONLY)
    try:
        # Another program may hold that folder for ever, so the wait has an end.
        deadline = time.monotonic() + _LOCK_WAIT_S
        with suppress(OSError):
            while time.monotonic() < deadline:
                with suppress(BlockingIOError):
                    fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    break
                time.sleep(0.02)
        yield
    finally:
        os.close(handle)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a polite kill for the moment that the renaming takes."""
    caught: list[int] = []
    stops = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = {
        stop: signal.signal(stop, lambda number, _: caught.append(number))
        for stop in stops
        if signal.getsignal(stop) is not None
    }
    try:
        yield
    finally:
        for stop, handler in before.items():
            signal.signal(stop, handler)
        for number in caught:
            signal.raise_signal(number)


@contextmanager
def _explained(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"nothing was written: {error.strerror or error}"
        fix = "Check the free space and the permissions, and close the results in other programs."
        raise InputError(Problem(message, fix, file=str(place))) from None
