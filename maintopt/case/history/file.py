"""Tells which kind of file `maintopt fit` was given, and loads it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from maintopt.case.history.schema import History, Life, TimedLife
from maintopt.case.history.states import StateLog
from maintopt.case.register.file import Case, case_path
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problem
from maintopt.tabular.formats.frames import TableSource, is_frame, wrong_type
from maintopt.tabular.formats.workbooks import holds_workbook
from maintopt.tabular.read.loading import Loaded, load_data, load_file, load_rows, load_table, top_keys
from maintopt.tabular.schema.cell_types import CellType
from maintopt.tabular.schema.fields import Record, Text
from maintopt.units import hours_in

_AGES = ("time", "lower", "upper", "entry")
_TO_MAP = (
    "A table of lives needs a column time (or lower and upper), and may have event, entry, count and group. "
    "For other headers, a log of work orders or a state log, write a YAML file that maps the columns: "
    "see docs/reference/history.md."
)
_TO_NAME = (
    'A table of lives needs a column time (or lower and upper). Name yours, as in columns={"time": "age"}. '
    'For work orders, give {"history": {"orders": frame, "failures": [...]}}.'
)


class HistoryFile(Record):
    """Maps a table of lives, a log of work orders or a state log, for `maintopt fit`."""

    format: Literal[1] = Field(description="The file format's version.")
    name: Text | None = Field(default=None, description="The title of reports.")
    note: Text | None = Field(default=None, description="Sources and assumptions.")
    history: History | None = Field(default=None, description="Lives or work orders, as in a case.")
    state_log: StateLog | None = Field(default=None, description="States over time.")

    @model_validator(mode="after")
    def _one_subject(self) -> Self:
        if (self.history is None) == (self.state_log is None):
            raise ValueError("Give one of history (lives or work orders) and state_log.")
        return self


class _AnyEvents(Life):
    """Takes any event, to learn whether a refused table has ages at all: a log has a status too."""

    event: Annotated[bool, CellType("text", lambda value, style: True)] | None = None


@dataclass(frozen=True)
class LifeTable:
    loaded: Loaded[tuple[Life, ...]]
    name: str
    unit: str


@dataclass(frozen=True)
class Mapped:
    loaded: Loaded[HistoryFile | CaseFile]
    name: str


def open_history(source: Case | Mapped | TableSource, reading: Mapping[str, object]) -> LifeTable | Mapped:
    """`reading` holds the settings of a bare table's source."""
    if isinstance(source, Mapped):
        return source
    if isinstance(source, str | PathLike):
        return _open_file(case_path(Path(source)), reading)
    if isinstance(source, Case):
        return _mapped(lambda: source.loaded, source.name, reading)
    if isinstance(source, Mapping) and "file" not in source:
        model: type[HistoryFile | CaseFile] = CaseFile if "assets" in source else HistoryFile
        return _mapped(lambda: load_data(source, model), "History", reading)
    if not (is_frame(source) or isinstance(source, Mapping | list | tuple)):
        raise wrong_type(source, "a DataFrame, a list of dicts, a path, a case, or a dict that holds history")
    return life_table(lambda model: load_table(source, model, **reading), "History", Place())


def _open_file(path: Path, reading: Mapping[str, object]) -> LifeTable | Mapped:
    suffix = path.suffix.casefold()
    is_text_tree = suffix in (".yaml", ".yml", ".json")
    keys = top_keys(path) if is_text_tree or holds_workbook(path) else frozenset()
    is_book_tree = any(key.startswith(("history", "state")) for key in keys) and keys & {"assets", "settings"}
    if not is_text_tree and (reading.get("sheet") or not is_book_tree):
        return life_table(
            lambda model: load_rows(path, model, lenient=False, within=None, **reading),
            path.stem,
            Place(str(path)),
        )
    model: type[HistoryFile | CaseFile] = CaseFile if "assets" in keys else HistoryFile
    return _mapped(lambda: load_file(path, model), path.stem, reading)


def _mapped(
    load: Callable[[], Loaded[HistoryFile | CaseFile]], name: str, reading: Mapping[str, object]
) -> Mapped:
    for key, value in reading.items():
        if value is not None:
            raise InputError(
                f"This is for a bare table. Give {key} in the table's source.", Place(key=f"--{key}")
            )
    loaded = load()
    if isinstance(loaded.value, CaseFile) and loaded.value.history is None:
        raise InputError(
            "This case has no history to fit. Add one, or name a table of lives.",
            Place(str(loaded.path or "")),
        )
    return Mapped(loaded, loaded.value.name or name)


def life_table(load: Callable[[type[Life]], Loaded[tuple[Life, ...]]], name: str, place: Place) -> LifeTable:
    """In its own unit if it has just one. If its cells or columns name several, in hours."""
    try:
        loaded = load(Life)
    except InputError as plain:
        try:
            loaded, unit = load(TimedLife), "h"
        except InputError as timed:  # with fewer faults, the times were meant to carry units
            try:
                cause = _without_ages(load(_AnyEvents), place)
            except InputError:
                cause = None
            raise cause or min(plain, timed, key=lambda error: len(error.problems)) from None
    else:
        named = {key: loaded.units[key] for key in _AGES if loaded.units.get(key)}
        unit = next(iter(named.values()), "")
        if len({hours_in(each) or each for each in named.values()}) > 1:
            loaded, unit = load(TimedLife), "h"
    if error := _without_ages(loaded, place):
        raise error
    return LifeTable(loaded, name, unit)


def _without_ages(loaded: Loaded[tuple[Life, ...]], place: Place) -> InputError | None:
    if not loaded.value or any(row.model_fields_set & {"time", "lower", "upper"} for row in loaded.value):
        return None
    return InputError([Problem(_TO_MAP if place.file else _TO_NAME, place), *loaded.warnings])
