"""Any whole file as YAML or as a workbook, with word of what the copy leaves behind."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

from maintopt import phrases
from maintopt.case.file_kinds import file_kind
from maintopt.case.register.file import case_path
from maintopt.errors import InputError, Place, Problem
from maintopt.tabular.read.loading import Loaded, load_file
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.write.saving import moved, workbook_bytes, yaml_bytes
from maintopt.tabular.write.workbook import tables_of

_WRITERS = {".xlsx": workbook_bytes, ".yaml": yaml_bytes, ".yml": yaml_bytes}


@dataclass(frozen=True)
class Copy:
    content: bytes
    rows: dict[str, int]  # by table
    warnings: tuple[Problem, ...]
    inputs: tuple[Path, ...]


def convert(source: Path, target: Path) -> Copy:
    """What to write to `target`. Every value must be readable, but the file need not be ready to plan."""
    write = _WRITERS.get(target.suffix.casefold())
    if write is None:
        raise InputError("End the new file's name in .xlsx or .yaml.", Place(str(target)))
    source = case_path(source)
    loaded = load_file(source, file_kind(source).model)
    record = moved(loaded.value, loaded.base, target.parent)
    rows = {path: len(table) for path, table in tables_of(record).items()}
    return Copy(write(record), rows, (*loaded.warnings, *_left_behind(loaded, source)), loaded.inputs)


def _left_behind(loaded: Loaded[Record], source: Path) -> list[Problem]:
    notes = []
    if loaded.set_aside:
        first = loaded.set_aside[0].problems[0]
        rows = phrases.count(len(loaded.set_aside), "row")
        notes.append(Problem(f"{first.message} The copy leaves out {rows} that cannot be read.", first.place))
    if source.suffix.casefold() in (".yaml", ".yml") and re.search(rb"(?m)^ *#", source.read_bytes()):
        notes.append(Problem("Comments are not copied. Put what should stay under note.", Place(str(source))))
    return notes
