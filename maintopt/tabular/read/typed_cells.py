"""Any file as sheets of text to edit, with its cells as they were typed, valid or not."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from maintopt.errors import Place, Problems
from maintopt.tabular.formats.files import resolve_file
from maintopt.tabular.formats.grids import Percent, Sheet
from maintopt.tabular.formats.tree import Settings, is_empty, within
from maintopt.tabular.read.cells import is_bare, read_cell
from maintopt.tabular.read.findings import BAD, Findings
from maintopt.tabular.read.gathering import TableOrigin
from maintopt.tabular.read.headers import meaning
from maintopt.tabular.read.loading import open_tree
from maintopt.tabular.read.reader import Reader
from maintopt.tabular.read.records import TableReader, compare_files
from maintopt.tabular.read.remarks import BARE, Remarks
from maintopt.tabular.read.sheets import SETTINGS, SETTINGS_HEADER, paths_of
from maintopt.tabular.read.totals import mentions_total
from maintopt.tabular.schema import cell_types, spelling
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record, split_cell
from maintopt.tabular.schema.introspection import ValueType, columns_of
from maintopt.tabular.schema.sources import READING
from maintopt.units import Ambiguous, hours_in, meter_of, parse_number

_APPLIED = {f"{READING}.decimal", f"{READING}.date_order"}  # already worked into the cells


def read_sheets(
    path: str | Path, model: type[Record], *, problems: Problems | None = None, within: Path | None = None
) -> list[Sheet]:
    """The settings, then each table with its header in row 1; `load_sheets` reads them again.

    Tables from other files are copied in. One that cannot be stays a setting that names its file, so that its
    problems still show. `problems` gets what the sheets no longer show, such as a column that was not read.
    Raises only if the file is no YAML and no workbook.
    """
    reader, tree, place = open_tree(resolve_file(str(path), Path(), None, within), model, within)
    copier = _Copier(reader)
    own, reader.found.problems = reader.found.problems, Problems()
    reader.take_reading(tree, place)
    reader.found.problems = own
    copier.section(tree, model, place, "")
    settings = [list(SETTINGS_HEADER)]
    for name, column in sorted(paths_of(model).items(), key=lambda entry: "." in entry[0]):
        if name in copier.settings or not (column.value_type.rows or column.value_type.is_section):
            label, value = copier.settings.pop(name, (name, ""))
            settings.append([label, value, column.description])
    settings += [[label, value, ""] for label, value in copier.settings.values()]
    if problems is not None:
        problems.errors += own.errors
        problems.warnings += own.warnings
    return [Sheet(SETTINGS, settings), *copier.tables]


@dataclass
class _Copier:
    reader: Reader
    settings: dict[str, tuple[str, str]] = field(default_factory=dict)  # by path: the label and the value
    tables: list[Sheet] = field(default_factory=list)

    def section(self, node: Mapping[str, object], model: type[Record], place: Place, prefix: str) -> None:
        reading = self.reader.reading
        style = Style(reading.mark, reading.date_order or "", yaml=self.reader.advice.medium == "yaml")
        for key, value in node.items():
            path, at = f"{prefix}{key}", within(place, node, key)
            column = paths_of(model).get(path)
            value_type = column.value_type if column else ValueType()
            if is_empty(value) or path in _APPLIED:
                continue
            if value_type.is_section and isinstance(value, Mapping) and value and "file" not in value:
                self.section(value, model, at, f"{path}.")
            elif not (value_type.rows and self.table(value, value_type.rows, at, path)):
                unit = node.units.get(key) if isinstance(node, Settings) else ""
                self.settings[path] = f"{path} ({unit})" if unit else path, _text(value, value_type, style)

    def table(self, node: object, model: type[Record], place: Place, path: str) -> bool:
        failures = Problems()
        gathering = list(self.reader.gather(node, model, place, path, failures))
        if failures.errors:
            return self.copy(node, path)
        inline = [row for row in node if isinstance(row, Mapping)] if isinstance(node, list | tuple) else []
        if any(
            gathered.broken and (gathered.header or len(inline) < gathered.count) for _, gathered in gathering
        ):
            return False
        scratch = replace(self.reader, found=Findings(clock=self.reader.found.clock))
        parts = [TableReader(scratch, gathered, model, source, path) for source, gathered in gathering]
        styles = [part.styles() for part in parts]
        compare_files(parts, scratch.found.problems)
        keys = dict.fromkeys(key for part in parts for key in (*part.gathered.cells, *part.source.defaults))
        cells: dict[str, list[str]] = {}
        for key in (key for key in keys if key in columns_of(model)):
            if (copied := _column(key, parts, styles)) is None:
                return False
            cells[copied[0]] = copied[1]
        if any(part.source.values.keys() - part.gathered.cells.keys() for part in parts):
            return False
        self.reader.found.clock = scratch.found.clock
        # The copy shows a bare column as it was, but no longer a doubtful 9.000 or an offset.
        notes = (each for each in scratch.found.problems.warnings if not each.kind.startswith(BARE))
        self.reader.found.problems.warnings += notes
        gathered, columns = parts[0].gathered, columns_of(model)
        if gathered.broken:  # a misspelt key becomes a column, where its header can be mended
            for key in dict.fromkeys(key for row in inline for key in row if key not in columns):
                cells[key] = [_text(row.get(key), ValueType(), Style()) for row in inline]
        cells |= _own_columns(parts, model)
        head = list(cells) or [key for key, column in columns.items() if column.required]
        rows = [head, *map(list, zip(*cells.values(), strict=True))]
        if any(mentions_total(cell) for row in rows[1:] for cell in row):  # true totals are gone by now
            self.settings[f"{READING}.totals"] = f"{READING}.totals", "false"
        self.tables.append(Sheet(path, rows, gathered.decimal or ""))
        return True

    def copy(self, node: object, path: str) -> bool:
        if isinstance(node, Sheet):
            rows = [[_text(cell, ValueType(), Style()) for cell in row] for row in node.rows]
            self.tables.append(Sheet(path, rows, node.decimal))
        return isinstance(node, Sheet)


def _own_columns(parts: Sequence[TableReader], model: type[Record]) -> dict[str, list[str]]:
    """The user's own, for the work sheets; but none that the copy would read as ours, or as units."""
    owns = [origin.own if isinstance(origin := part.gathered.origin, TableOrigin) else {} for part in parts]
    columns = {
        header: [
            cell_types.text(cell)
            for part, own in zip(parts, owns, strict=True)
            for cell in own.get(header, [""] * part.gathered.count)
        ]
        for header in dict.fromkeys(header for own in owns for header in own)
        if meaning(header, model) is None
    }
    return {
        header: texts
        for header, texts in columns.items()
        if not any(hours_in(text) or meter_of(text) for text in set(texts) if text)
    }


def _column(
    key: str, parts: Sequence[TableReader], styles: Sequence[Mapping[str, Style]]
) -> tuple[str, list[str]] | None:
    """The header and the cells. What only the source explains is copied as it was read, if it can be."""
    value_type, units = parts[0].columns[key].value_type, {part.units.get(key, "") for part in parts}
    as_typed = len(units) == 1 and not any(
        key in (*part.source.values, *part.gathered.terms.values())
        or (value_type.is_moment and key in own and own[key].clock is not None)
        for part, own in zip(parts, styles, strict=True)
    )
    if as_typed:
        cells = [cell for part, own in zip(parts, styles, strict=True) for cell in _typed(key, part, own)]
        return f"{key} ({unit})" if (unit := units.pop()) else key, cells
    cells = []
    for part, own in zip(parts, styles, strict=True):
        errors = part.found.problems.errors
        before, default = len(errors), part.defaults(own).get(key)
        values = part.values_of(key, own) if key in part.gathered.cells else [None] * part.gathered.count
        if errors[before:] or any(value is BAD for value in values):
            return None
        cells += [_spelt(default if value is None else value, value_type) for value in values]
    return key, cells


def _spelt(value: object, value_type: ValueType) -> str:
    if isinstance(value, float):
        return spelling.figure(value, value_type.measure)
    return _text(spelling.cell(value, value_type), ValueType(), Style())


def _typed(key: str, part: TableReader, styles: Mapping[str, Style]) -> list[str]:
    source, value_type, style = part.source, part.columns[key].value_type, styles.get(key, Style())
    if key in part.gathered.cells and part.point_in_doubt(key, style):
        texts = list(dict.fromkeys(cell for cell in part.gathered.cells[key] if isinstance(cell, str)))
        Remarks(part.gathered, key, value_type, style, texts, (), part.found).thousands(part.reader.advice)
    default = _text(
        source.defaults.get(key), value_type, Style(source.mark, source.date_order or "", yaml=True)
    )
    if is_bare(default) and style.meter and value_type.measure == "time" and key not in source.units:
        default += " h"
    elif default and style.unit != 1 and key not in source.units:  # a default is not in the header's unit
        with suppress(ValueError):
            whole, unit = read_cell(default, value_type, Style()), read_cell(1.0, value_type, style)
            if isinstance(whole, float) and isinstance(unit, float):
                default = spelling.number(whole / unit)
    return [
        default if is_empty(cell) or cell in source.empty else _text(cell, value_type, style)
        for cell in part.gathered.cells.get(key) or [None] * part.gathered.count
    ]


def _text(cell: object, value_type: ValueType, style: Style) -> str:
    if isinstance(cell, list) and cell and value_type.several:
        items = [_text(item, value_type.items or value_type, style) for item in cell]
        if all(item and not set(item) & set(";\n[]{}") for item in items) and (
            cell[1:] or "," not in items[0]
        ):
            return "; ".join(items)
    if isinstance(cell, Mapping | list):
        return spelling.flow(cell, ValueType())
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, Percent):
        text = f"{spelling.number(float(f'{cell * 100:.15g}'))}%"
        return text if style.unit != 1 or parse_number(text) == cell else spelling.number(cell)
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0") if value_type.measure == "text" else spelling.number(cell)
    if isinstance(cell, dt.timedelta):
        return spelling.figure(cell.total_seconds() / 3600, "time")
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    if value_type.items and not value_type.names and len(items := split_cell(cell, names=False)) > 1:
        return "; ".join(_settled(item, value_type.items, style) for item in items)
    return _settled(cell, value_type.items or value_type, style)


def _settled(cell: str, value_type: ValueType, style: Style) -> str:
    """A cell that only its column or a setting settles is respelt, so that it means the same on its own."""
    if value_type.measure in ("text", "file") or not value_type.cell_types or cell.isdigit():
        return cell
    try:
        read_cell(cell, value_type, Style("?"))
    except Ambiguous as error:
        try:
            read_cell(cell, value_type, style)
        except ValueError:
            return cell
        if error.setting == "date_order":
            return str(read_cell(cell, value_type, style))
        mark = "." if style.decimal != "," or (style.yaml and "," not in cell) else ","
        return cell.replace(error.digits, spelling.number(float(error.choices[mark])))
    except ValueError:
        pass
    return cell
