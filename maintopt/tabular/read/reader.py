"""Walks a file's tree beside its schema, and makes records of what is sound."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from maintopt.errors import InputError, Place, Problems, suggest
from maintopt.tabular.formats.files import resolve_file
from maintopt.tabular.formats.frames import Frame
from maintopt.tabular.formats.grids import Sheet
from maintopt.tabular.formats.tree import SectionOrigin, is_empty, within
from maintopt.tabular.formats.yaml_text import parse_yaml
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import list_items, read_cell
from maintopt.tabular.read.gathering import Gathered, gather_list, gather_table, unknown_key
from maintopt.tabular.read.matching import known_headers
from maintopt.tabular.read.records import BAD, Findings, TableReader, make_record
from maintopt.tabular.read.tables import read_table, table_of
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import Shape, columns_of
from maintopt.tabular.schema.sources import READING, Advice, Reading, Source
from maintopt.units import Ambiguous, shown


@dataclass
class Reader:
    """Reads one file and the tables that it names. Errors gather in `found`, and a bad value is `BAD`."""

    base: Path
    confined_to: Path | None = None
    advice: Advice = field(default_factory=Advice)
    found: Findings = field(default_factory=Findings)
    reading: Reading = field(default_factory=Reading)

    def label(self, path: Path) -> str:
        """What places call a file. A confined folder, such as an upload's, is no help to name."""
        if self.confined_to and path.resolve().is_relative_to(self.confined_to.resolve()):
            return path.resolve().relative_to(self.confined_to.resolve()).as_posix()
        return str(path)

    def root(self, tree: Mapping[str, Any], model: type[Record], place: Place) -> Any:
        self.take_reading(tree, place)
        return self.section(tree, model, place, "", also=READING)

    def take_reading(self, tree: Mapping[str, Any], place: Place) -> None:
        if not is_empty(tree.get(READING)):
            reading = self.value(tree[READING], Shape(record=Reading), within(place, tree, READING), Style())
            self.reading = self.reading if reading is BAD else reading

    def section(
        self, node: Mapping[str, Any], model: type[Record], place: Place, name: str, also: str = ""
    ) -> Any:
        """A record without its bad values, so that the rest can still be checked."""
        columns, values = columns_of(model), {}
        plain = Style(self.reading.mark, self.reading.date_order or "", yaml=self.advice.medium != "workbook")
        for key, cell in node.items():
            at = within(place, node, str(key))
            if key not in columns:
                if key != also:
                    self.found.problems.error(unknown_key(str(key), list(columns)), at)
            elif not is_empty(cell):
                shape = columns[key].shape
                try:
                    style = replace(
                        plain, unit=headers.factor(getattr(node, "units", {}).get(key, ""), shape.kind)
                    )
                except ValueError as error:
                    self.found.problems.error(str(error), at)
                    values[key] = BAD
                else:
                    values[key] = self.value(cell, shape, at, style, f"{name}.{key}".lstrip("."))
        record, errors = make_record(model, values, SectionOrigin(place, node), 0, salvage=True)
        self.found.problems.errors += errors
        return record

    def value(self, node: Any, shape: Shape, place: Place, style: Style, name: str = "") -> Any:
        try:
            return self._value(node, shape, place, style, name)
        except InputError as error:
            self.found.problems.errors += error.problems
        except Ambiguous as error:
            self.found.problems.error(self.advice.settle(error), place)
        except ValueError as error:
            self.found.problems.error(str(error), place)
        return BAD

    def _value(self, node: Any, shape: Shape, place: Place, style: Style, name: str) -> Any:
        if isinstance(node, str):
            node = node.strip()
            # A cell of a table holds a list or a mapping as YAML would.
            if place.row and shape.takes_brackets and node[:1] + node[-1:] in ("[]", "{}"):
                node, style = parse_yaml(node, place, self.found.problems), replace(style, yaml=True)
        if shape.raw or (shape.record and isinstance(node, shape.record)):
            return node
        if shape.rows and not (shape.record and isinstance(node, Mapping) and "file" not in node):
            return self.rows(node, shape.rows, place, name)
        if isinstance(node, Mapping):
            return self._mapping(node, shape, place, style, name)
        if shape.items and (isinstance(node, list | tuple) or not shape.is_cell):
            return self._list(node, shape, place, style)
        if isinstance(node, list | tuple | Sheet) or not shape.is_cell:
            what = "a list" if isinstance(node, list | tuple) else shown(node)
            raise ValueError(f"This is {what}. {shape.wanted}")
        return read_cell(node, shape, style)

    def _mapping(self, node: Mapping[str, Any], shape: Shape, place: Place, style: Style, name: str) -> Any:
        if shape.record:
            return self.section(node, shape.record, place, name)
        if not shape.values:
            raise ValueError(f'This has keys of its own. {shape.wanted} Put text that holds ": " in quotes.')
        values = {
            str(key): None
            if is_empty(cell)
            else self.value(cell, shape.values, within(place, node, str(key)), style)
            for key, cell in node.items()
        }
        return BAD if any(value is BAD for value in values.values()) else values

    def _list(self, node: Any, shape: Shape, place: Place, style: Style) -> Any:
        assert shape.items
        listed = isinstance(node, list | tuple)
        items = node if listed else list_items(node, shape, style) if isinstance(node, str) else [node]
        values = []
        for index, item in enumerate(items):
            at = within(place, node, index) if listed else place
            if is_empty(item):
                raise InputError("This item of the list is empty. Fill it in, or remove it.", at)
            if index and not shape.names and isinstance(item, str) and re.fullmatch(r"0[0-9]{2}", item):
                raise InputError(
                    f"{item} stands alone after a comma. In a list, write 80000 and not 80,000.", at
                )
            values.append(self.value(item, shape.items, at, style))
        return BAD if any(value is BAD for value in values) else tuple(values)

    def rows(self, node: Any, model: type[Record], place: Place, name: str, lenient: bool = False) -> Any:
        try:
            source, gathered = self.gather(node, model, place, name)
        except InputError as error:
            self.found.problems.errors += error.problems
            self.found.unread.add(name)
            return ()
        return TableReader(self, gathered, model, source, name).records(lenient or model.lenient)

    def gather(self, node: Any, model: type[Record], place: Place, name: str) -> tuple[Source, Gathered]:
        if isinstance(node, Mapping) and isinstance(frame := node.get("file"), Frame):
            source, node = self._source({**node, "file": frame.file}, model, place), frame
        else:
            source = self._source(node, model, place)
        known = known_headers(model, source)
        if isinstance(node, Sheet):
            table = table_of(node, known)
        elif source.file:
            at = source.place("file") if isinstance(node, Mapping) and place.key else place
            path = resolve_file(source.file, self.base, at if place != Place() else None, self.confined_to)
            self.found.inputs.append(path)
            table = read_table(
                path,
                sheet=source.sheet,
                encoding=source.encoding,
                known=known,
                name=name.rpartition(".")[2],
                advice=self.advice,
                label=self.label(path),
            )
        else:
            return source, gather_list(node, model, place)
        return source, gather_table(table, model, source, self.found.problems)

    def _source(self, node: Any, model: type[Record], place: Place) -> Source:
        if isinstance(node, str | Path):
            return Source(file=str(node)).under(self.reading)
        if isinstance(node, Sequence | Sheet):
            return Source().under(self.reading)
        if not isinstance(node, Mapping) or not set(node) & set(Source.model_fields):
            remedy = "Begin each row with a dash, or name a file, as in file: table.csv."
            if not place.file:  # it was given in Python
                remedy = "Give a DataFrame, a list of dicts, a path, or a dict of file and columns."
            raise InputError(f"This is not a table. {remedy}", place)
        own = Reader(self.base, advice=self.advice)
        source, problems = own.section(node, Source, place, ""), own.found.problems
        if source is not BAD:
            _check_source(source, node, model, problems)
        problems.raise_errors()
        return source.under(self.reading)


def _check_source(source: Source, node: Mapping[str, Any], model: type[Record], problems: Problems) -> None:
    if not source.file:
        problems.error("The source names no file. Add one, as in file: table.csv.", source.place())
    columns = columns_of(model)
    for setting in ("columns", "units", "defaults"):
        for key, value in getattr(source, setting).items():
            if key not in columns:
                swapped = setting == "columns" and value in columns
                remedy = f"Write ours first: {value}: {key}." if swapped else suggest(key, columns)
                at = within(source.place(setting), node[setting], key)
                problems.error(f'"{key}" is not a column of this table. {remedy}', at)
