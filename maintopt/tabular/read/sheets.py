"""A whole file as sheets: one for each table, and one for the settings."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, partial

from maintopt.errors import Place, Problems, suggest
from maintopt.tabular.formats.grids import Sheet, filled
from maintopt.tabular.formats.tree import Settings
from maintopt.tabular.read import headers
from maintopt.tabular.read.cell_formats import apply_formats
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import Column, ValueType, columns_of
from maintopt.tabular.schema.sources import READING, Reading

SETTINGS = "settings"
SETTINGS_HEADER = ("setting", "value", "meaning")
GUIDE = "guide"  # a sheet that is there to be read by people

_SETTINGS_NAMES = frozenset({SETTINGS, "setting", "case", "general", "настройки"})
_KEY_HEADERS = frozenset({"setting", "settings", "key", "name", "parameter", "option", "параметр"})
_VALUE_HEADERS = frozenset({"value", "values", "значение"})


@cache
def paths_of(model: type[Record]) -> dict[str, Column]:
    """Every section, table and setting by its path, such as plan.budget."""

    def walk(record: type[Record], prefix: str) -> Iterator[tuple[str, Column]]:
        for key, column in columns_of(record).items():
            yield prefix + key, column
            if column.value_type.is_section and column.value_type.record:
                yield from walk(column.value_type.record, f"{prefix}{key}.")

    reading = Column(READING, READING, ValueType(record=Reading), False, None, "")
    return dict(walk(model, "")) | {READING: reading} | dict(walk(Reading, f"{READING}."))


@cache
def _spellings(model: type[Record]) -> dict[str, str]:
    """Paths by their whole name, and by their last part; of two alike, the shallower or earlier."""
    paths = sorted(paths_of(model), key=lambda path: path.count("."))
    short = {headers.squashed(path.rpartition(".")[2]): path for path in reversed(paths)}
    return short | {headers.squashed(path): path for path in paths}


def _sheet_path(name: str, model: type[Record]) -> str:
    return _spellings(model).get(name) or _spellings(model).get(f"{name}s", "")


def is_read(sheet: str, model: type[Record]) -> bool:
    name = headers.squashed(sheet)
    value_type = paths_of(model)[path].value_type if (path := _sheet_path(name, model)) else ValueType()
    return bool(value_type.rows or value_type.is_section or name in _SETTINGS_NAMES)


def tree_of(sheets: Sequence[Sheet], model: type[Record], problems: Problems) -> Settings:
    """The sheets as the tree that a YAML file would give, with a `Sheet` in place of each table's rows."""
    paths, tree = paths_of(model), Settings()
    for sheet in sheets:
        name = headers.squashed(sheet.name)
        path = _sheet_path(name, model)
        value_type = paths[path].value_type if path else ValueType()
        lines = sum(1 for row in sheet.rows if filled(row))
        if not lines or name == GUIDE:
            continue
        if value_type.rows and not (value_type.record and _holds_settings(sheet)):
            # A header alone, as in a blank workbook, must not call an optional section into being.
            if lines > 1 or paths[path.partition(".")[0]].required:
                _put(tree, path, sheet, sheet.place(), problems)
        elif value_type.is_section or name in _SETTINGS_NAMES:
            _read_settings(sheet, model, path if value_type.is_section else "", tree, problems)
        elif not sheet.hidden:
            tables = [SETTINGS, *(path for path, column in paths.items() if column.value_type.rows)]
            problems.warn(
                f"This sheet is not known, and is not read. {suggest(sheet.name, tables)}", sheet.place()
            )
    if "format" in paths:
        tree.setdefault("format", 1)
    return tree


def _holds_settings(sheet: Sheet) -> bool:
    return any(
        headers.squashed(cell_types.text(cell)) in _VALUE_HEADERS
        for row in sheet.rows[:5]
        for cell in row[:3]
    )


def _path(label: object, model: type[Record], section: str) -> tuple[str, str]:
    """The setting that a label names, or "", and the unit beside it."""
    label, spellings = cell_types.text(label), _spellings(model)
    for name, unit in ((label, ""), *headers.splits(label)):
        for spelling in (section + name, name):
            if name and (path := spellings.get(headers.squashed(spelling))):
                return path, unit
    return "", ""


def _read_settings(
    sheet: Sheet, model: type[Record], section: str, tree: Settings, problems: Problems
) -> None:
    paths, heading = paths_of(model), section
    for label, cells, unit, place in _entries(sheet, model, section):
        path, labelled = _path(label, model, heading)
        if path and not cells and paths[path].value_type.is_section:
            heading = path  # the settings under this line belong to it
        elif not path and cells:
            known = [path for path, column in paths.items() if not column.value_type.is_section]
            short = [path.rpartition(".")[2] for path in known] if "." not in str(label) else []
            message = f'"{label}" is not a known setting. {suggest(str(label)[:100], short or known)}'
            problems.error(message, Place(place.file, place.sheet, place.row))
        elif not path and cell_types.text(label).replace(".", "", 1).isdigit():
            problems.warn(
                f"{cell_types.text(label)} belongs to no setting, and is not read. "
                "Name its setting to its left.",
                Place(place.file, place.sheet, place.row),
            )
        elif cells:
            # A list may run on into the cells to the right; text there is a remark.
            several = paths[path].value_type.items and all(str(cell)[0].isdigit() for cell in cells[1:])
            cells, formatted = apply_formats(
                cells if several else cells[:1],
                paths[path].value_type,
                labelled or unit,
                partial(_same_place, place),
                problems,
            )
            node = _put(tree, path, cells if several and cells[1:] else cells[0], place, problems)
            node.units[path.rpartition(".")[2]] = labelled or unit or formatted


def _same_place(place: Place, index: int) -> Place:
    return place


def _entries(
    sheet: Sheet, model: type[Record], section: str
) -> Iterator[tuple[object, list[object], str, Place]]:
    """Each setting's label, the cells that hold its value, its unit and its place."""
    rows = [(number, row) for number, row in enumerate(sheet.rows, 1) if filled(row)]
    for at, (_, row) in enumerate(rows[:20]):
        names = [headers.squashed(cell_types.text(cell)) for cell in row]
        values = [index for index, name in enumerate(names) if name in _VALUE_HEADERS]
        if values and (keys := [index for index, name in enumerate(names[: values[0]]) if name]):
            key = next((index for index in keys if names[index] in _KEY_HEADERS), keys[-1])
            end = next((index for index in range(values[0] + 1, len(names)) if names[index]), None)
            for number, cells in rows[at + 1 :]:
                cells = cells + [""] * len(names)
                unit = cell_types.text(cells[names.index("unit")]) if "unit" in names else ""
                prefix = f"{cells[names.index('section')]}." if "section" in names else ""
                given = [cell for cell in cells[values[0] : end] if cell != ""]
                label = f"{prefix}{cells[key]}".lstrip(".")
                yield label, given, unit, sheet.place(number, str(row[values[0]]))
            return
    first = rows[0][1]
    named = [_path(cell, model, section)[0] for cell in first if cell != ""]
    one_column = all(filled(row) == 1 for _, row in rows)
    # One setting with its value below it, as against a column of labels whose values are all empty.
    alone = one_column and not any(_path(cell, model, section)[0] for _, row in rows[1:] for cell in row)
    if len(rows) > 1 and all(named) and (len(named) > 1 or alone):
        for index, label in enumerate(first):  # the settings run across, with their values below
            given = [row[index] for _, row in rows[1:] if index < len(row) and row[index] != ""]
            yield label, given, "", sheet.place(rows[1][0], str(label))
        return
    for number, row in rows:
        label, *given = (cell for cell in row if cell != "")
        yield label, given, "", sheet.place(number)


def _put(tree: Settings, path: str, value: object, place: Place, problems: Problems) -> Settings:
    """Sets a value, and gives the section that holds it."""
    *sections, key = path.split(".")
    for section in sections:
        if section not in tree:
            tree[section], tree.marks[section] = Settings(), Place(place.file, SETTINGS, key=section)
        if not isinstance(tree[section], Settings):
            problems.error(f"{section} is given whole at {tree.marks[section]}. Keep one of the two.", place)
            return Settings()
        tree = tree[section]
    if key in tree:
        problems.error(f"{path} is also given at {tree.marks[key]}. Keep one of the two.", place)
    else:
        tree[key], tree.marks[key] = value, place
    return tree
