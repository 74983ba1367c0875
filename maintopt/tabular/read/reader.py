"""Walks a file's tree beside its schema, and makes records of what is sound."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path

from maintopt.errors import InputError, Place, Problems, suggest
from maintopt.tabular.formats.frames import Frame
from maintopt.tabular.formats.grids import Sheet
from maintopt.tabular.formats.tree import SectionOrigin, Settings, is_empty, within
from maintopt.tabular.formats.yaml_text import parse_yaml
from maintopt.tabular.read import headers
from maintopt.tabular.read.cells import list_items, read_cell
from maintopt.tabular.read.findings import BAD, Findings
from maintopt.tabular.read.gathering import Gathered, gather_list, gather_table, unknown_key
from maintopt.tabular.read.matching import known_headers
from maintopt.tabular.read.records import TableReader, compare_files, make_record
from maintopt.tabular.read.remarks import thousands_doubt
from maintopt.tabular.read.source.repeats import without_repeats
from maintopt.tabular.read.source.several_files import files_of, sources_in
from maintopt.tabular.read.tables import read_table, table_of
from maintopt.tabular.schema import dates
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import R, Record
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.tabular.schema.sources import READING, Advice, Reading, Source, listed
from maintopt.units import Ambiguous, shown


@dataclass
class Reader:
    """Reads one file and the tables that it names. Errors gather in `found`, and a bad value is `BAD`."""

    base: Path
    confined_to: Path | None = None
    advice: Advice = field(default_factory=Advice)
    found: Findings = field(default_factory=Findings)
    reading: Reading = field(default_factory=Reading)
    kept_tables: tuple[str, ...] = ()

    def label(self, path: Path) -> str:
        """What places call a file. A confined folder, such as an upload's, is no help to name."""
        if self.confined_to and path.resolve().is_relative_to(self.confined_to.resolve()):
            return path.resolve().relative_to(self.confined_to.resolve()).as_posix()
        return str(path)

    def root(self, tree: Mapping[str, object], model: type[R], place: Place) -> R | None:
        self.take_reading(tree, place)
        self.kept_tables = model.kept_tables
        return self.section(tree, model, place, "", also=READING)

    def take_reading(self, tree: Mapping[str, object], place: Place) -> None:
        if not is_empty(tree.get(READING)):
            reading = self.value(
                tree[READING], ValueType(record=Reading), within(place, tree, READING), Style()
            )
            self.reading = reading if isinstance(reading, Reading) else self.reading

    def section(
        self, node: Mapping[str, object], model: type[R], place: Place, name: str, also: str = ""
    ) -> R | None:
        """A record without its bad values, so that the rest can still be checked."""
        columns, values = columns_of(model), {}
        plain = Style(self.reading.mark, self.reading.date_order or "", yaml=self.advice.medium != "workbook")
        for key, cell in node.items():
            at = within(place, node, str(key))
            if key not in columns:
                if key != also:
                    self.found.problems.error(unknown_key(str(key), list(columns)), at)
            elif not is_empty(cell):
                value_type = columns[key].value_type
                texts = [
                    each for each in (cell if isinstance(cell, list) else [cell]) if isinstance(each, str)
                ]
                if not plain.decimal and (
                    doubt := thousands_doubt(key, value_type, texts, self.advice, True)[1]
                ):
                    self.found.problems.warn(doubt, at)
                try:
                    unit = node.units.get(key, "") if isinstance(node, Settings) else ""
                    style = replace(
                        plain, unit=headers.factor(unit, value_type.cell_type), meter=headers.meter_in(unit)
                    )
                except ValueError as error:
                    self.found.problems.error(str(error), at)
                    values[key] = BAD
                else:
                    values[key] = self.value(cell, value_type, at, style, f"{name}.{key}".lstrip("."))
        record, errors = make_record(model, values, SectionOrigin(place, node), 0, salvage=True)
        self.found.problems.errors += errors
        return record

    def value(
        self, node: object, value_type: ValueType, place: Place, style: Style, name: str = ""
    ) -> object:
        try:
            return self._value(node, value_type, place, style, name)
        except InputError as error:
            self.found.problems.errors += error.problems
        except Ambiguous as error:
            self.found.problems.error(self.advice.settle(error), place)
        except ValueError as error:
            self.found.problems.error(str(error), place)
        return BAD

    def _value(self, node: object, value_type: ValueType, place: Place, style: Style, name: str) -> object:
        if isinstance(node, str):
            node = node.strip()
            # A cell of a table holds a list or a mapping as YAML would.
            if place.row and value_type.takes_brackets and node[:1] + node[-1:] in ("[]", "{}"):
                node, style = parse_yaml(node, place, self.found.problems), replace(style, yaml=True)
        if value_type.raw or (value_type.record and isinstance(node, value_type.record)):
            return node
        if value_type.rows and not (value_type.record and isinstance(node, Mapping) and "file" not in node):
            return self.rows(node, value_type.rows, place, name)
        if isinstance(node, Mapping):
            return self._mapping(node, value_type, place, style, name)
        if value_type.items and (isinstance(node, list | tuple) or not value_type.is_cell):
            return self._list(node, value_type, place, style)
        if isinstance(node, list | tuple | Sheet) or not value_type.is_cell:
            what = "a list" if isinstance(node, list | tuple) else shown(node)
            raise ValueError(f"This is {what}. {value_type.wanted}")
        if value_type.is_moment and (offset := dates.utc_offset(node)) is not None:
            self.found.clock = offset if self.found.clock is None else self.found.clock
            style = replace(style, clock=self.found.clock)
        return read_cell(node, value_type, style)

    def _mapping(
        self, node: Mapping[str, object], value_type: ValueType, place: Place, style: Style, name: str
    ) -> object:
        if value_type.record:
            return self.section(node, value_type.record, place, name) or BAD
        if not value_type.values:
            raise ValueError(
                f'This has keys of its own. {value_type.wanted} Put text that holds ": " in quotes.'
            )
        values = {
            str(key): None
            if is_empty(cell)
            else self.value(cell, value_type.values, within(place, node, str(key)), style)
            for key, cell in node.items()
        }
        return BAD if any(value is BAD for value in values.values()) else values

    def _list(self, node: object, value_type: ValueType, place: Place, style: Style) -> object:
        assert value_type.items
        items: Sequence[object] = node if isinstance(node, list | tuple) else [node]
        if isinstance(node, str):
            items = list_items(node, value_type, style)
        values = []
        for index, item in enumerate(items):
            at = within(place, node, index) if items is node else place
            if is_empty(item):
                raise InputError("This item of the list is empty. Fill it in, or remove it.", at)
            if index and not value_type.names and isinstance(item, str) and re.fullmatch(r"0[0-9]{2}", item):
                raise InputError(
                    f"{item} stands alone after a comma. In a list, write 80000 and not 80,000.", at
                )
            values.append(self.value(item, value_type.items, at, style))
        return BAD if any(value is BAD for value in values) else tuple(values)

    def rows(
        self, node: object, model: type[R], place: Place, name: str, lenient: bool = False
    ) -> tuple[R, ...]:
        problems, parts = Problems(), []
        records: list[R] = []
        for source, gathered in self.gather(node, model, place, name, problems):
            parts.append(TableReader(self, gathered, model, source, name))
            own = parts[-1].records(model, lenient or model.lenient)
            records += list(without_repeats(own, records, source, self.found.problems))
        compare_files(parts, self.found.problems)
        if problems.errors:
            self.found.problems.errors += problems.errors
            self.found.unread.add(name)
        return tuple(records)

    def gather(
        self, node: object, model: type[Record], place: Place, name: str, failures: Problems
    ) -> Iterator[tuple[Source, Gathered]]:
        """A table's cells, a file or sheet at a time. One that cannot be read goes to `failures`."""
        with _noting(failures):
            for item, at in sources_in(node, model, place):
                with _noting(failures):
                    yield from self._gather(item, model, at, name, failures)

    def _gather(
        self, node: object, model: type[Record], place: Place, name: str, failures: Problems
    ) -> Iterator[tuple[Source, Gathered]]:
        if isinstance(node, Mapping) and isinstance(frame := node.get("file"), Frame):
            source, node = self._source({**node, "file": frame.file}, model, place), frame
        else:
            source = self._source(node, model, place)
        known, problems = known_headers(model, source), self.found.problems
        keep = name in self.kept_tables
        if isinstance(node, Sheet):
            yield (
                source,
                gather_table(table_of(node, known, header=source.header), model, source, problems, keep=keep),
            )
        elif isinstance(node, Sequence) and not source.file:
            yield source, gather_list(node, model, place)
        else:
            at = source.place("file") if isinstance(node, Mapping) and place.key else place
            paths = files_of(
                listed(source.file), self.base, at if place != Place() else None, self.confined_to
            )
            self.found.inputs += paths
            for path, sheet in product(paths, listed(source.sheet) or [None]):
                with _noting(failures):
                    table = read_table(
                        path,
                        sheet=sheet,
                        encoding=source.encoding,
                        known=known,
                        name=name.rpartition(".")[2],
                        advice=self.advice,
                        label=self.label(path),
                        header=source.header,
                    )
                    yield source, gather_table(table, model, source, problems, keep=keep)

    def _source(self, node: object, model: type[Record], place: Place) -> Source:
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
        if source:
            _check_source(source, node, model, problems)
        if not source or problems.errors:
            raise InputError(problems.errors)
        return source.under(self.reading)


@contextmanager
def _noting(problems: Problems) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems.errors += error.problems


def _check_source(
    source: Source, node: Mapping[str, object], model: type[Record], problems: Problems
) -> None:
    if not source.file:
        problems.error("The source names no file. Add one, as in file: table.csv.", source.place())
    columns = columns_of(model)
    settings: dict[str, Mapping[str, object]] = {
        "columns": source.columns,
        "values": source.values,
        "units": source.units,
        "defaults": source.defaults,
    }
    for setting, entries in settings.items():
        for key, value in entries.items():
            if key not in columns:
                swapped = setting == "columns" and isinstance(value, str) and value in columns
                remedy = f"Write ours first: {value}: {key}." if swapped else suggest(key, columns)
                if mapped := [name for name, theirs in source.columns.items() if key in listed(theirs)]:
                    remedy = f"Write our name for it, {mapped[0]}."
                at = within(source.place(setting), node[setting], key)
                problems.error(f'"{key}" is not a column of this table. {remedy}', at)
    for key, pairs in source.values.items():
        takes_one = key in columns and not columns[key].value_type.takes_brackets
        for ours, theirs in pairs.items():
            if takes_one and isinstance(theirs, list | tuple) and theirs:
                problems.error(
                    f"Write their value first, one at a time, as in {{{theirs[0]}: {ours}}}.",
                    within(source.place("values"), node["values"], key),
                )
