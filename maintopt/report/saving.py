"""Writes a set of files, all or none, and never over an input."""

from __future__ import annotations

import errno
import os
import shutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from maintopt.errors import InputError, Place, Problems
from maintopt.report.leftovers import claim

_UNCHANGED = "No file was changed."
_DATED = ("work-sheets.html", "stops.xml")
_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}


def save(folder: Path, files: Mapping[str, bytes], *, inputs: Iterable[Path] = ()) -> list[Path]:
    """Put `files` into `folder`. On any failure or interrupt, the earlier files stay as they were."""
    targets = {folder / name: content for name, content in files.items()}
    made: list[Path] = []
    drafts: dict[Path, Path] = {}
    claims = ExitStack()
    own = cache(lambda parent: claims.enter_context(claim(parent)))
    current = folder
    try:
        _refuse_clashes(targets, tuple(inputs))
        with _on_stop_signal(_interrupt):
            for current, content in targets.items():
                _make_folders(current.parent, made)
                drafts[current] = current.with_name(f"{own(current.parent)}{current.name}.new")
                _write_draft(drafts[current], content, current)
        with _stop_signals_held():
            _swap_in(drafts)
            made.clear()
    except OSError as error:
        raise _refusal(error, current) from error
    finally:
        with _stop_signals_held():
            claims.close()
            for path in reversed(made):
                with suppress(OSError):
                    path.rmdir()
    return list(targets)


def left_over(folder: Path, known: Iterable[Path]) -> list[str]:
    """The names of the other tables, calendars and work sheets in `folder`."""
    paths = {path.resolve() for path in known}
    try:
        others = (path for path in folder.iterdir() if path.resolve() not in paths)
        return sorted(path.name for path in others if path.suffix in (".csv", ".ics") or path.name in _DATED)
    except OSError:
        return []


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written to, before long work is done for it."""
    try:
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    except OSError as error:
        raise _refusal(error, folder) from error
    if not nearest.is_dir():
        raise InputError("This is a file, but a folder is needed. Choose another name.", Place(str(nearest)))


def _refuse_clashes(targets: Iterable[Path], inputs: tuple[Path, ...]) -> None:
    problems = Problems()
    for target in targets:
        check_folder(target.parent)
        if not target.exists():
            continue
        place = Place(str(target))
        locks = (target.with_name(f"~${target.name}"), target.with_name(f".~lock.{target.name}#"))
        lock = next((path for path in locks if path.exists()), None)
        if any(source.exists() and target.samefile(source) for source in inputs):
            problems.error(f"An output would replace this input. Write somewhere else. {_UNCHANGED}", place)
        elif target.is_dir():
            problems.error(f"A folder stands where this file belongs. Move it away. {_UNCHANGED}", place)
        elif lock:
            remedy = f"Close it and run again; if it is not open, delete the leftover {lock.name}."
            problems.error(f"This file is open in Excel or LibreOffice. {remedy} {_UNCHANGED}", place)
    problems.raise_errors()


def _make_folders(folder: Path, made: list[Path]) -> None:
    for path in (*reversed(folder.parents), folder):
        if not path.exists():
            made.append(path)
            path.mkdir(exist_ok=True)


def _write_draft(draft: Path, content: bytes, target: Path) -> None:
    with draft.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # a full network drive may only say so now
    with suppress(OSError):
        shutil.copymode(target, draft)


def _swap_in(drafts: Mapping[Path, Path]) -> None:
    earlier: dict[Path, Path] = {}
    placed: list[Path] = []
    try:
        for target, draft in drafts.items():
            if target.exists():
                earlier[target] = _set_aside(target, draft.with_suffix(".old"))
            draft.replace(target)
            placed.append(target)
    except OSError as error:
        for path in set(placed) - set(earlier):
            path.unlink()
        for path, kept in earlier.items():
            if path in placed or not path.exists():
                kept.replace(path)
        raise _refusal(error, target) from error


def _set_aside(target: Path, kept: Path) -> Path:
    if os.name != "nt":  # Windows could not remove the link to a file that is open
        with suppress(OSError):
            kept.hardlink_to(target)  # so that the name is never missing, even after a power cut
            return kept
    return target.replace(kept)


def _refusal(error: OSError, path: Path) -> InputError:
    if error.errno in _FULL:
        cause = "The disk is full. Free some space, or write to another drive."
    elif isinstance(error, PermissionError) or error.errno in (errno.EBUSY, errno.EROFS):
        cause = (
            "This cannot be written: it is open in another program, such as Excel, or the folder is "
            "read-only. Close it, or write somewhere else."
        )
    else:
        cause = f"This cannot be written ({error.strerror or error}). Write somewhere else."
    return InputError(f"{cause} {_UNCHANGED}", Place(str(path)))


def stop_signals() -> list[signal.Signals]:
    """Ctrl-C, Ctrl-Break, a request to end, and a closed terminal unless `nohup` has said otherwise."""
    found = [stop for stop in signal.Signals if stop.name in ("SIGINT", "SIGBREAK", "SIGTERM", "SIGHUP")]
    return [stop for stop in found if stop.name != "SIGHUP" or signal.getsignal(stop) != signal.SIG_IGN]


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


@contextmanager
def _on_stop_signal(handler: Callable[..., None]) -> Iterator[None]:
    in_main = threading.current_thread() is threading.main_thread()  # only it receives signals
    before = {stop: signal.signal(stop, handler) for stop in stop_signals() if in_main}
    try:
        yield
    finally:
        for stop, earlier in before.items():
            signal.signal(stop, earlier)


@contextmanager
def _stop_signals_held() -> Iterator[None]:
    """Let a few quick renames finish before Ctrl-C takes effect."""
    held: list[int] = []
    with _on_stop_signal(lambda stop, _: held.append(stop)):
        yield
    if held:
        raise KeyboardInterrupt
