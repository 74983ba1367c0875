"""Temporary files that a killed run cannot leave behind for good.

A run names its files after a lock file that it holds. The system lets go of the lock however the run ends, so
a later run can tell a dead run's files from a live one's.
"""

from __future__ import annotations

import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

_ANY_RUN = ".maintopt-" + "[0-9a-f]" * 12
_STALE_SECONDS = 3600  # for a draft that has no lock file; writing one takes seconds


@contextmanager
def claim(folder: Path) -> Iterator[str]:
    """How this run's temporary names in `folder` begin. Such files go at the end; dead runs' go now."""
    for lock in folder.glob(f"{_ANY_RUN}.lock"):
        with suppress(OSError):  # it is alive, or another user's
            _clear_if_dead(lock)
    for draft in folder.glob(f"{_ANY_RUN}.new"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _STALE_SECONDS:
                draft.unlink()
    lock = folder / f".maintopt-{secrets.token_hex(6)}.lock"
    try:
        with lock.open("xb") as file:
            with suppress(OSError):  # on a drive without locks, no run counts as dead
                _hold(file, wait=True)
            yield f"{lock.stem}-"
    finally:
        _clear(lock)


def _hold(file: BinaryIO, *, wait: bool) -> None:
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))


def _clear_if_dead(lock: Path) -> None:
    if sys.platform == "win32":
        lock.unlink()  # refused while its run has it open
        _clear(lock)
    else:
        with lock.open("r+b") as file:
            _hold(file, wait=False)
            _clear(lock)


def _clear(lock: Path) -> None:
    """A file set aside as NAME.old goes back if nothing took its place."""
    for path in [*lock.parent.glob(f"{lock.stem}-*"), lock]:
        with suppress(OSError):
            former = lock.parent / path.stem.removeprefix(f"{lock.stem}-")
            if path.suffix == ".old" and not former.exists():
                path.rename(former)
            elif path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
