"""How kernels are compiled and cached.

Numba's own cache watches only the file that defines a function, so a changed callee would run stale
code. The cache folder is therefore named after a digest of every source that a kernel can call:
the engine's and those of the kernel's own package.
"""

import hashlib
import logging
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counts; nor do they divide by zero.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk with all that it calls."""
    compiled = numba.njit(no_cfunc_wrapper=True, **_OPTIONS)(function)
    folder = cache_folder(Path(function.__code__.co_filename).parent)
    if folder is not None:
        # Numba reads this setting when caching is switched on, and never again for this function.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, compiled)


@cache
def cache_folder(package: Path) -> Path | None:
    """Where the kernels of a package are kept, or None if there is nowhere to write."""
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")}):
        digest.update(source.read_bytes())
    try:
        folder = _cache_root() / digest.hexdigest()[:16]
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


def _cache_root() -> Path:
    if chosen := os.environ.get("YARDPLAN_CACHE_DIR"):
        return Path(chosen)
    usual = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME")
    return Path(os.environ.get("NUMBA_CACHE_DIR") or usual or Path.home() / ".cache") / "yardplan"


class _Announcer(event.Listener):  # type: ignore[misc]
    """Says, once, why the first run is slow."""

    said = False

    def on_start(self, compilation: Any) -> None:
        if self.said or not compilation.data["dispatcher"].py_func.__module__.startswith("yardplan."):
            return
        self.said = True
        kept = cache_folder(Path(__file__).parent) is not None
        later = (
            "Later runs start at once." if kept else "Set YARDPLAN_CACHE_DIR to a writable folder to keep it."
        )
        logging.getLogger("yardplan").warning("Compiling for first use: about half a minute. %s", later)

    def on_end(self, compilation: Any) -> None:
        """Nothing to add."""


event.register("numba:compile", _Announcer())
