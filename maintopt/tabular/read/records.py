"""Makes records of a table's values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from maintopt import progress
from maintopt.errors import Problem, Problems, some_of
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import is_bare
from maintopt.tabular.read.columns import ColumnReader
from maintopt.tabular.read.findings import BAD, SetAside
from maintopt.tabular.schema.fields import Origin, R, Record, located
from maintopt.tabular.schema.introspection import columns_of
from maintopt.units import hours_in, shown

_LONG_TABLE = 5000  # rows, from which their records are packed
_BOUNDS = {
    "greater_than": ("gt", "is not above {0}. Write a figure above {0}."),
    "greater_than_equal": ("ge", "is below {0}. Write {0} or more."),
    "less_than": ("lt", "is not below {0}. Write a figure below {0}."),
    "less_than_equal": ("le", "is above {0}. Write {0} or less."),
}


def make_record(
    model: type[R], values: Mapping[str, object], origin: Origin, index: int, *, salvage: bool = False
) -> tuple[R | None, list[Problem]]:
    """The record, if one can be made, and the problems that the schema's own rules find.

    With `salvage`, a value that breaks a rule takes its default, so that there is still a record.
    """
    sound = {key: value for key, value in values.items() if value is not BAD}
    try:
        return located(model.model_validate(sound), (origin, index)), []
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    problems: dict[str, Problem] = {}
    for error in errors:
        key = str(error["loc"][0]) if error["loc"] else ""
        # A value already reported is not missing as well, nor to blame for a rule about the whole row.
        if values.get(key) is not BAD and (key or len(sound) == len(values)):
            problems.setdefault(key, Problem(_message(error, key, model), origin.place(index, key)))
    if salvage and problems.keys() & sound.keys():
        record, more = make_record(model, {**values, **dict.fromkeys(problems, BAD)}, origin, index)
        return record, [*problems.values(), *more]
    return None, list(problems.values())


def _message(error: ErrorDetails, key: str, model: type[Record]) -> str:
    if error["type"] == "missing" and len(error["loc"]) == 1:
        if key == "format":
            return "format is missing. Begin the file with format: 1."
        about = columns_of(model)[key].description
        return f"{key} is missing. Fill it in{': ' + about[0].lower() + about[1:] if about else '.'}"
    if error["type"] in _BOUNDS:
        bound, words = _BOUNDS[error["type"]]
        return f"{shown(error['input'])} {words.format(shown(error['ctx'][bound]))}"
    if error["type"] == "too_short":
        return f"This needs at least {error['ctx']['min_length']}, and has {error['ctx']['actual_length']}."
    if error["input"] is None:
        return f"{error['loc'][-1]} is empty. Give it a value, or remove it."
    return str(error["msg"]).removeprefix("Value error, ").removesuffix(".") + "."


def _blank(model: type[Record]) -> dict[str, object]:
    """A key-sharing dictionary (PEP 412) of the model's fields. Its copies hold only their values."""
    kind = type("Blank", (), {})
    for holder in (kind() for _ in range(32)):  # CPython leaves spare room in a class's first instances
        for name in model.model_fields:
            setattr(holder, name, None)
    return dict.copy(vars(holder))


def _compact(blank: dict[str, object], values: dict[str, object]) -> dict[str, object]:
    own = blank.copy()
    own.update(values.items())  # given the dictionary itself, it may take on keys of its own
    return own


class TableReader(ColumnReader):
    def records(self, model: type[R], lenient: bool) -> tuple[R, ...]:
        gathered, origin = self.gathered, self.gathered.origin
        found, name = self.found, self.name
        found.left_out[name] = (*found.left_out.get(name, ()), *gathered.left_out)
        found.unread_columns[name] = (*found.unread_columns.get(name, ()), *gathered.unread)
        styles = self.styles()
        given, values = self.defaults(styles), self.values(styles)
        given |= dict.fromkeys(self.missing(given), BAD)
        records = []
        filled: dict[frozenset[str], set[str]] = {}
        blank = _blank(model) if gathered.count >= _LONG_TABLE else None
        for index, cells in enumerate(
            zip(*values.values(), strict=True) if values else [()] * gathered.count
        ):
            if index % 10_000 == 0:
                progress.advance(self.stage, (1 + index / gathered.count) / 2)
            row = given | {key: cell for key, cell in zip(values, cells, strict=True) if cell is not None}
            record, problems = make_record(model, row, origin, index)
            if index in gathered.broken:  # its other problems may only follow from that one
                problems = [problem for problem in problems if " is missing." not in problem.message]
            if record is None or index in self.row_problems or BAD in row.values():
                problems = self.row_problems.setdefault(index, []) + problems
                self.row_problems[index] = problems
                sound = {key: value for key, value in row.items() if value is not BAD}
                self.found.set_aside.append(
                    SetAside(self.name, origin.place(index, ""), sound, tuple(problems))
                )
            else:
                # Records are frozen, so like rows can share this set, which is half of a row's memory.
                own = record.model_fields_set
                object.__setattr__(record, "__pydantic_fields_set__", filled.setdefault(frozenset(own), own))
                if blank is not None:
                    object.__setattr__(record, "__dict__", _compact(blank, vars(record)))
                records.append(record)
        # Where no row at all can be read, the fault is the table's and not that of some rows.
        if not lenient or not records:
            found.problems.errors += [each for _, own in sorted(self.row_problems.items()) for each in own]
        return tuple(records)

    def missing(self, defaults: Mapping[str, object]) -> list[str]:
        """Reports once each required column that a table lacks. Inline rows each report their own."""
        gathered = self.gathered
        keys = [
            key for key, c in self.columns.items() if c.required and key not in {**gathered.cells, **defaults}
        ]
        if gathered.header is None:
            return []
        others = some_of((f'"{each.place.column}"' for each in gathered.unread if each.place.column), 12)
        unread = f" These are not read: {others}." if others else ""
        for key in keys:
            remedy = "Add it, or rename the column that holds it"
            if self.reader.advice.medium == "yaml":
                remedy = f"Add it, or name theirs in a source, as in columns: {{{key}: THEIR HEADER}}"
            self.found.problems.error(f'The table has no column "{key}".{unread} {remedy}.', gathered.header)
            self.found.unread.add(self.name)
        return keys


def compare_files(parts: Sequence[TableReader], problems: Problems) -> None:
    """The files of one table may differ in their units only where these are converted, and named."""
    for key in dict.fromkeys(key for part in parts for key in part.gathered.cells) if parts[1:] else ():
        units = [(part.units[key], part) for part in parts if key in part.gathered.cells]
        value_type = units[0][1].columns[key].value_type
        named, other = next(((unit, part) for unit, part in units if unit), units[0])
        for unit, part in units if named and value_type.cell_type else ():
            place = part.gathered.header_of(key)
            there = f"in {named} in {other.gathered.header_of(key).file}"
            if (
                value_type.measure == "number"
                and unit
                and (hours_in(unit) or unit) != (hours_in(named) or named)
            ):
                problems.error(f"This is in {unit}, but {there}. Give both in one unit.", place)
            elif (
                not unit
                and headers.differ(named, "", value_type.cell_type)
                and any(map(is_bare, part.gathered.cells[key]))
            ):
                read = "in hours" if value_type.measure == "time" else "as it stands"
                problems.warn(
                    f"This column names no unit and is read {read}, but it is {there}. Give its unit in its "
                    "header, or under units in its source.",
                    place,
                )
