"""Finds users' files and gets their bytes."""

from __future__ import annotations

import math
import os
import stat
from pathlib import Path

from maintopt.errors import InputError, Place, suggest
from maintopt.tabular import size_limits
from maintopt.units import shown


def resolve_file(reference: str, base: Path, place: Place | None = None, within: Path | None = None) -> Path:
    """The existing file that `reference` names, relative to the folder `base`.

    With `within`, a file outside that folder is refused, whether a link, .. or a full path leads there.
    """
    try:
        path = base / reference
        if "\\" in reference and not os.path.lexists(path):  # written on Windows
            path = base / reference.replace("\\", "/")
        if within is not None and not path.resolve().is_relative_to(within.resolve()):
            raise InputError(
                f"{shown(reference)} is outside the case's folder. Copy the file into it.", place
            )
        if path.exists():
            return path
        beside = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError):  # too long a name, a NUL in it, a loop of links
        raise InputError(f"{shown(reference)} cannot be opened. Check the path.", place) from None
    nearest = suggest(path.name, beside)
    remedy = nearest if nearest.startswith("Did") else "Check the name and the folder."
    raise InputError(f'There is no file "{path.name if within else path}". {remedy}', place)


def read_bytes(path: Path, name: str) -> bytes:
    place = Place(name)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # a pipe or device may never end
            what = "a folder" if path.is_dir() else "no ordinary file"
            raise InputError(f"This is {what}. Name a file.", place)
        if status.st_size > size_limits.FILE_BYTES:
            raise InputError(
                f"The file has {math.ceil(status.st_size / 1e6):,} MB, and the limit is "
                f"{size_limits.FILE_BYTES / 1e6:,.0f} MB. Remove the columns or rows that are not needed.",
                place,
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"The file cannot be read ({error.strerror}). Close it in other programs, and check that "
            "you may read it.",
            place,
        ) from None
