"""One table in several files: a list of them, or a pattern such as orders-*.csv."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from maintopt.errors import InputError, Place
from maintopt.tabular.formats.files import resolve_file
from maintopt.tabular.formats.tree import within
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import columns_of
from maintopt.tabular.schema.wildcards import is_pattern
from maintopt.units import shown

_FILE_NAME = re.compile(r"[^\n]*\.(?:[a-z][a-z0-9]{1,4}|\*)", re.IGNORECASE)


def sources_in(node: object, model: type[Record], place: Place) -> list[tuple[object, Place]]:
    """The items of a list of files or sources; else `node` alone."""
    if not isinstance(node, list | tuple):
        return [(node, place)]

    def names_file(item: object) -> bool:
        if isinstance(item, Mapping):
            return "file" in item and "file" not in columns_of(model)
        return isinstance(item, Path) or (isinstance(item, str) and bool(_FILE_NAME.fullmatch(item.strip())))

    named = list(map(names_file, node))
    if not any(named):
        return [(node, place)]
    if not all(named):
        raise InputError(
            "This list holds both files and rows. Move the rows into a file of their own, and list that too.",
            within(place, node, named.index(not named[0])),
        )
    return [(item, within(place, node, index)) for index, item in enumerate(node)]


def files_of(references: Sequence[str], base: Path, place: Place | None, folder: Path | None) -> list[Path]:
    """Each file once, those of a pattern by name. No file outside `folder` is listed."""
    names = [name for reference in references for name in _matches(reference, base, place, folder)]
    paths = [resolve_file(name, base, place, folder) for name in names]
    return list({path.resolve(): path for path in paths}.values())


def _matches(reference: str, base: Path, place: Place | None, folder: Path | None) -> list[str]:
    if not is_pattern(reference) or os.path.lexists(base / reference):
        return [reference]
    parts = Path(reference.replace("\\", "/")).parts
    fixed = next(index for index, part in enumerate(parts) if is_pattern(part))
    start = Path(*parts[:fixed])
    if ".." in parts[fixed:]:
        raise InputError(f"{shown(reference)} has .. after a wildcard. Name the folder itself.", place)
    root = resolve_file(str(start), base, place, folder)
    # Windows ignores case, and a case should read the same files everywhere.
    pattern = "".join(
        f"[{sign.lower()}{sign.upper()}]" if sign.isalpha() and len(sign.upper()) == 1 else sign
        for sign in re.sub(r"\*+", "*", "/".join(parts[fixed:])).replace("[", "[[]")
    )
    # Excel keeps a lock beside an open file, named ~$ and the file's name.
    found = [path for path in root.glob(pattern) if path.is_file() and not path.name.startswith(("~$", "."))]
    names = sorted(path.relative_to(root).as_posix() for path in found)
    if not names:
        raise InputError(f"No file fits {shown(reference)}. Check the name and the folder.", place)
    return [str(start / name) for name in names]
