"""Loads a file as a schema's records, with every problem listed at once."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Generic, TypeVar

from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.tabular.formats.decoding import decode
from maintopt.tabular.formats.files import read_bytes, resolve_file
from maintopt.tabular.formats.frames import plain
from maintopt.tabular.formats.grids import Sheet
from maintopt.tabular.formats.workbooks import is_workbook, read_workbook
from maintopt.tabular.formats.yaml_text import parse_yaml
from maintopt.tabular.read.findings import SetAside
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.read.reader import Reader
from maintopt.tabular.read.sheets import is_read, tree_of
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.fields import R, Record
from maintopt.tabular.schema.sources import Advice
from maintopt.units import currency_of

__all__ = ["Loaded", "SetAside", "causes", "load_data", "load_file", "load_rows", "load_sheets", "top_keys"]

T = TypeVar("T", covariant=True)

_LACKS = re.compile(r" is missing\.| has no | needs a shape|There are no ")
_LACKS_A_COLUMN = re.compile(r"needs today's frequency|names no failure mode")  # under any other header
_NOT_READ = re.compile(r"not read\. Did you mean|no header, and is not read|above the header")


@dataclass(frozen=True)
class Loaded(Generic[T]):
    """Tables go by their path in the file, such as plan.lines; a bare table's is ""."""

    value: T
    path: Path | None = None
    warnings: tuple[Problem, ...] = ()
    inputs: tuple[Path, ...] = ()  # every file that was read
    set_aside: tuple[SetAside, ...] = ()  # rows that could not be read
    left_out: Mapping[str, tuple[Place, ...]] = field(default_factory=dict)  # by skip or keep, or as totals
    unread: frozenset[str] = frozenset()  # tables that could not be read at all
    units: Mapping[str, str] = field(default_factory=dict)  # as headers or sources name them, by table.column
    unread_columns: Mapping[str, tuple[UnreadColumn, ...]] = field(default_factory=dict)
    base: Path = Path()
    within: Path | None = None

    def resolve(self, reference: str, place: Place | None = None) -> Path:
        """A file that this one names, under the rule that its tables were found by."""
        return resolve_file(reference, self.base, place, self.within)


def load_file(
    path: str | Path, model: type[R], *, problems: Problems | None = None, within: Path | None = None
) -> Loaded[R]:
    """A YAML file, a JSON file or a workbook.

    Given `problems`, errors are added to it and what is sound is returned; they are raised only if no
    record can be made. Given `within`, no file outside that folder is read.
    """
    path = resolve_file(str(path), Path(), None, within)
    reader, tree, place = open_tree(path, model, within)
    return _loaded(reader, reader.root(tree, model, place), path, problems)


def load_data(
    data: Mapping[str, object],
    model: type[R],
    *,
    base: str | Path = "",
    problems: Problems | None = None,
    within: Path | None = None,
) -> Loaded[R]:
    """As `load_file`, from what a file would hold. A table may be a DataFrame, and `format` left out.

    Paths are relative to `base`.
    """
    reader, tree = Reader(Path(base), within), plain(data)
    if "format" in model.model_fields and "format" not in tree:
        tree = {"format": 1, **tree}
    return _loaded(reader, reader.root(tree, model, Place()), None, problems)


def load_sheets(
    sheets: Sequence[Sheet],
    model: type[R],
    *,
    base: str | Path = "",
    problems: Problems | None = None,
    within: Path | None = None,
) -> Loaded[R]:
    """As `load_file`, from the cells of a workbook, such as `read_sheets` gives and a user has edited."""
    reader = Reader(Path(base), within, Advice("workbook"))
    tidy = [replace(sheet, rows=[[_tidy(cell) for cell in row] for row in sheet.rows]) for sheet in sheets]
    tree = tree_of(tidy, model, reader.found.problems)
    return _loaded(reader, reader.root(tree, model, Place()), None, problems)


def load_rows(
    path: str | Path, model: type[R], *, lenient: bool = False, within: Path | None = None, **source: object
) -> Loaded[tuple[R, ...]]:
    """A bare table. Keywords are those of a source; with `lenient`, a bad row is only set aside."""
    reader = Reader(Path(), within, Advice("flags"))
    node = {"file": str(path)} | {key: value for key, value in source.items() if value is not None}
    rows = reader.rows(node, model, Place(), "", lenient)
    return replace(_loaded(reader, rows, Path(path), None), base=Path(path).parent)


def load_table(table: object, model: type[R], **source: object) -> Loaded[tuple[R, ...]]:
    """As `load_rows`, from Python: a DataFrame, a list of rows, or a source that holds a DataFrame."""
    reader, node = Reader(Path()), plain(table)
    if given := {key: plain(value) for key, value in source.items() if value is not None}:
        if isinstance(node, list):
            raise InputError(f"A list of rows takes no {next(iter(given))}. Make a DataFrame of it.")
        node = {**(node if isinstance(node, Mapping) else {"file": node}), **given}
    return _loaded(reader, reader.rows(node, model, Place(), ""), None, None)


def top_keys(path: str | Path) -> frozenset[str]:
    """A YAML file's own keys, or a workbook's sheets in lower case, to tell which kind of file it is."""
    path = resolve_file(str(path), Path())
    data = read_bytes(path, str(path))
    if is_workbook(data):
        return frozenset(sheet.name.strip().casefold() for sheet in read_workbook(data, str(path)))
    return frozenset(_yaml_tree(data, Place(str(path)), Problems()))


def open_tree(
    path: Path, model: type[Record], within: Path | None
) -> tuple[Reader, Mapping[str, object], Place]:
    reader = Reader(path.parent, within)
    reader.found.inputs.append(path)
    place = Place(reader.label(path))
    data = read_bytes(path, place.file)
    if not is_workbook(data):
        return reader, _yaml_tree(data, place, reader.found.problems), place
    reader.advice = Advice("workbook")
    tabs = read_workbook(data, place.file, reader.found.problems)
    sheets = [tab.read() if is_read(tab.name, model) else tab.top() for tab in tabs]
    return reader, tree_of(sheets, model, reader.found.problems), place


def _yaml_tree(data: bytes, place: Place, problems: Problems) -> Mapping[str, object]:
    if place.file.lower().endswith((".csv", ".tsv")):
        raise InputError(
            "This is one table, and a whole file is needed: YAML, or a workbook with one sheet a table. "
            "A YAML file can name this table, as in assets: table.csv.",
            place,
        )
    text = decode(data, place, problems, None, None)
    tree = parse_yaml(text.replace("\xa0", " "), place, problems)  # text copied from a web page
    if not isinstance(tree, Mapping):
        what = "is empty" if tree is None else "holds no keys"
        raise InputError(f"The file {what}. It should begin with format: 1.", place)
    return tree


def _tidy(cell: object) -> object:
    return "" if cell is None else cell_types.text(cell) if isinstance(cell, str) else cell


def _loaded(reader: Reader, value: T | None, path: Path | None, problems: Problems | None) -> Loaded[T]:
    found = reader.found
    _compare_currencies(
        vars(value).get("currency") if isinstance(value, Record) else None, found.currencies, found.problems
    )
    if value is None or (problems is None and found.problems.errors):
        errors = [*(problems.errors if problems else ()), *found.problems.errors]
        raise InputError([*_causes(found.problems.warnings, errors), *errors])
    if problems is not None:
        problems.errors += found.problems.errors
    return Loaded(
        value=value,
        path=path,
        warnings=tuple(dict.fromkeys(found.problems.warnings)),
        inputs=tuple(dict.fromkeys(found.inputs)),
        set_aside=tuple(found.set_aside),
        left_out=found.left_out,
        unread=frozenset(found.unread),
        units=found.units,
        unread_columns=found.unread_columns,
        base=reader.base,
        within=reader.confined_to,
    )


def causes(loaded: Loaded[object], errors: Sequence[Problem]) -> list[Problem]:
    """Those of the warnings of reading that should stand before `errors`, since they may explain them."""
    return _causes(loaded.warnings, errors)


def _causes(warnings: Sequence[Problem], errors: Sequence[Problem]) -> list[Problem]:
    """A sheet, a column or rows that were not read are often why something else is missing."""
    lacking = {(each.place.file, each.place.sheet) for each in errors if _LACKS.search(each.message)}
    headed = {(each.place.file, each.place.sheet) for each in errors if _LACKS_A_COLUMN.search(each.message)}
    return [
        warning
        for warning in (warnings if lacking or headed else ())
        if "sheet is not known" in warning.message
        or (" not read" in warning.message and (warning.place.file, warning.place.sheet) in headed)
        or (_NOT_READ.search(warning.message) and (warning.place.file, warning.place.sheet) in lacking)
        or "Check its values against the table" in warning.message
    ]


def _compare_currencies(own: str | None, named: Mapping[str, Place], problems: Problems) -> None:
    first = currency_of(own or "") or next(iter(named), "")
    for currency, place in named.items():
        # Many dollars share one sign.
        if currency != first and not (
            "$" in (currency, first) and {currency, first} & {"cad", "aud", "nzd", "mxn"}
        ):
            problems.warn(f"This is in {currency}, and other money in {first}. Nothing is converted.", place)
