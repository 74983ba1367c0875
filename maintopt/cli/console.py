"""The two output streams and the progress line, made safe for pipes and old consoles."""

from __future__ import annotations

import codecs
import errno
import io
import os
import shutil
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from maintopt.errors import InputError

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.5  # quick work needs no progress line
_PLAINER = {"─": "-", "–": "-", "—": "-", "−": "-", "×": "x", "≥": ">=", "≤": "<=", "→": "->", "±": "+/-"}
_PLAINER |= {"…": "...", "“": '"', "”": '"', "‘": "'", "’": "'", "²": "^2", "\xa0": " "}


def prepare(*, as_json: bool) -> None:
    """Set up the streams of a process that is ours alone."""
    codecs.register_error("maintopt", _spell_out)
    if as_json and sys.stdout and sys.stderr:
        # A solver's C code may print on its own. Send that to standard error, away from the JSON.
        private = os.dup(sys.stdout.fileno())
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        sys.stdout = os.fdopen(private, "w", encoding="utf-8")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page that lacks most letters.
            own = stream.isatty() or os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
            stream.reconfigure(encoding=None if own else "utf-8", errors="maintopt")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Stands in for signs that the console lacks, keeping unlike names unlike."""
    if not isinstance(error, UnicodeEncodeError):
        raise error
    signs = error.object[error.start : error.end]
    return "".join(_PLAINER.get(sign) or ascii(sign)[1:-1] for sign in signs), error.end


def width() -> int | None:
    """The columns of the screen, or None in a pipe."""
    if is_terminal(sys.stdout) or os.environ.get("COLUMNS", "").isdigit():
        return shutil.get_terminal_size().columns
    return None


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def has_colour() -> bool:
    if not is_terminal(sys.stdout):
        return False
    from rich.console import Console

    screen = Console()
    return bool(screen.color_system) and not (screen.no_color or screen.legacy_windows)


def write(text: str, *, error: bool = False) -> None:
    """Write as it is. A reader that has gone, such as `head`, does not stop the work."""
    progress_line.clear()
    stream = sys.stderr if error else sys.stdout
    if stream is None:
        return
    try:
        stream.write(text)
        stream.flush()
    except OSError as failure:
        is_file = False
        with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            is_file = stat.S_ISREG(os.fstat(stream.fileno()).st_mode)
            # What is still in the buffer would fail again when Python exits.
            os.dup2(nowhere.fileno(), stream.fileno())
        # Windows calls a closed pipe an invalid argument, and a closed terminal gives EIO.
        gone = isinstance(failure, ConnectionError) or failure.errno in (errno.EINVAL, errno.EIO)
        if not error and (is_file or not gone):
            raise InputError(f"Standard output cannot be written: {failure.strerror}.") from failure


class _ProgressLine:
    """One line on standard error, drawn only for a person at a terminal."""

    def __init__(self) -> None:
        self._since = time.monotonic()
        self._bar: Progress | None = None

    def show(self, stage: str, share: float | None) -> None:
        if self._bar is None:
            if time.monotonic() - self._since < _QUIET_SECONDS or not is_terminal(sys.stderr):
                return
            self._bar = _new_bar()
            self._bar.add_task("")
        from maintopt.report.terminal import harmless

        # One task, redrawn by the clock: stages that pass quickly do not flicker, and the time runs on.
        (task,) = self._bar.tasks
        task.description, task.completed = harmless(stage), share or 0
        task.total = None if share is None else 1
        self._bar.start()  # does nothing once it runs

    def clear(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._bar = None


def _new_bar() -> Progress:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(bar_width=24),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=5,
    )


progress_line = _ProgressLine()
