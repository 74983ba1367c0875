"""Any file as sheets of text to edit, with its cells as they were typed, valid or not."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from maintopt.errors import InputError, Place, Problems
from maintopt.tabular.formats.files import resolve_file
from maintopt.tabular.formats.grids import Percent, Sheet
from maintopt.tabular.formats.tree import is_empty, within
from maintopt.tabular.read.cells import read_cell
from maintopt.tabular.read.loading import open_tree
from maintopt.tabular.read.reader import Reader
from maintopt.tabular.read.records import TableReader
from maintopt.tabular.read.sheets import SETTINGS, SETTINGS_HEADER, paths_of
from maintopt.tabular.read.totals import mentions_total
from maintopt.tabular.schema import spelling
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import Record, split_cell
from maintopt.tabular.schema.introspection import Shape, columns_of
from maintopt.tabular.schema.sources import READING
from maintopt.units import Ambiguous, parse_number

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
        if name in copier.settings or not (column.shape.rows or column.shape.is_section):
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

    def section(self, node: Mapping[str, Any], model: type[Record], place: Place, prefix: str) -> None:
        reading = self.reader.reading
        style = Style(reading.mark, reading.date_order or "", yaml=self.reader.advice.medium == "yaml")
        for key, value in node.items():
            path, at = f"{prefix}{key}", within(place, node, key)
            column = paths_of(model).get(path)
            shape = column.shape if column else Shape()
            if is_empty(value) or path in _APPLIED:
                continue
            if shape.is_section and isinstance(value, Mapping) and value and "file" not in value:
                self.section(value, model, at, f"{path}.")
            elif not (shape.rows and self.table(value, shape.rows, at, path)):
                unit = getattr(node, "units", {}).get(key)
                self.settings[path] = f"{path} ({unit})" if unit else path, _text(value, shape, style)

    def table(self, node: Any, model: type[Record], place: Place, path: str) -> bool:
        try:
            source, gathered = self.reader.gather(node, model, place, path)
        except InputError:
            return self.copy(node, path)
        if gathered.broken and (gathered.header or not all(isinstance(row, Mapping) for row in node)):
            return False
        columns = columns_of(model)
        styles = TableReader(
            replace(self.reader, found=type(self.reader.found)()), gathered, model, source, path
        ).styles()
        units = {key: unit for key, (unit, _) in gathered.units.items()} | source.units
        cells: dict[str, list[str]] = {}
        for key in dict.fromkeys((*gathered.cells, *source.defaults)):
            shape, style = columns[key].shape, styles.get(key, Style())
            default = _text(
                source.defaults.get(key), shape, Style(source.mark, source.date_order or "", yaml=True)
            )
            if (
                default and style.unit != 1 and key not in source.units
            ):  # a default is not in the header's unit
                with suppress(ValueError, TypeError):
                    ratio = read_cell(default, shape, Style()) / read_cell(1.0, shape, style)
                    default = spelling.number(ratio)
            typed = gathered.cells.get(key) or [None] * gathered.count
            cells[f"{key} ({units[key]})" if units.get(key) else key] = [
                default if is_empty(cell) or cell in source.empty else _text(cell, shape, style)
                for cell in typed
            ]
        if gathered.broken:  # a misspelt key becomes a column, where its header can be mended
            for key in dict.fromkeys(key for row in node for key in row if key not in columns):
                cells[key] = [_text(row.get(key), Shape(), Style()) for row in node]
        head = list(cells) or [key for key, column in columns.items() if column.required]
        rows = [head, *map(list, zip(*cells.values(), strict=True))]
        if any(mentions_total(cell) for row in rows[1:] for cell in row):  # true totals are gone by now
            self.settings[f"{READING}.totals"] = f"{READING}.totals", "false"
        self.tables.append(Sheet(path, rows, gathered.decimal or ""))
        return True

    def copy(self, node: Any, path: str) -> bool:
        if isinstance(node, Sheet):
            rows = [[_text(cell, Shape(), Style()) for cell in row] for row in node.rows]
            self.tables.append(Sheet(path, rows, node.decimal))
        return isinstance(node, Sheet)


def _text(cell: Any, shape: Shape, style: Style) -> str:
    if isinstance(cell, list) and cell and shape.several:
        items = [_text(item, shape.items or shape, style) for item in cell]
        if all(item and not set(item) & set(";\n[]{}") for item in items) and (
            cell[1:] or "," not in items[0]
        ):
            return "; ".join(items)
    if isinstance(cell, Mapping | list):
        return spelling.flow(cell, Shape())
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, Percent):
        text = f"{spelling.number(float(f'{cell * 100:.15g}'))}%"
        return text if style.unit != 1 or parse_number(text) == cell else spelling.number(cell)
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0") if shape.measure == "text" else spelling.number(cell)
    if isinstance(cell, dt.timedelta):
        return spelling.figure(cell.total_seconds() / 3600, "time")
    if not isinstance(cell, str):
        return "" if cell is None else str(cell)
    if shape.items and not shape.names and len(items := split_cell(cell, names=False)) > 1:
        return "; ".join(_settled(item, shape.items, style) for item in items)
    return _settled(cell, shape.items or shape, style)


def _settled(cell: str, shape: Shape, style: Style) -> str:
    """A cell that only its column or a setting settles is respelt, so that it means the same on its own."""
    if shape.measure in ("text", "file") or not shape.kinds or cell.isdigit():
        return cell
    try:
        read_cell(cell, shape, Style("?"))
    except Ambiguous as error:
        try:
            read_cell(cell, shape, style)
        except ValueError:
            return cell
        if error.setting == "date_order":
            return str(read_cell(cell, shape, style))
        mark = "." if style.decimal != "," or (style.yaml and "," not in cell) else ","
        return cell.replace(error.digits, spelling.number(float(error.choices[mark])))
    except ValueError:
        pass
    return cell
