"""Applies what a workbook's formats show beside its numbers: units, currencies and the spelling of names."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from maintopt.errors import Place, Problems
from maintopt.tabular.formats.grids import Percent
from maintopt.tabular.formats.number_formats import Formatted, Section
from maintopt.tabular.read import headers
from maintopt.tabular.schema import cell_types, spelling
from maintopt.tabular.schema.cell_types import CellType
from maintopt.tabular.schema.introspection import ValueType
from maintopt.units import currency_in, currency_of, hours_in, shown

_MONEY = CellType("money", cell_types.money)
_REMARK = re.compile(r"[~≈*]|\b(?:ca|approx|about|est|every|alle)\b\.?")
_PERIOD = re.compile(r" ?(?:/|\bper (?!cent)|\ban? (?=hour|day|week|month|year)|\bp\. ?a\.?$)")
_OTHER_CURRENCY = re.compile(r"[A-Z]{3}|[A-Z]{1,3}\$|R|RM|Rp|Ft|TL|S?Fr\.?|lei|kn|лв\.?|Br|元|円|원")


@dataclass(frozen=True)
class _Unit:
    """Such as k€/day: a multiple, a currency, and the rest."""

    multiple: float = 1.0
    currency: str = ""
    rest: str = ""


@cache
def _unit(text: str, currency: str = "") -> _Unit:
    """`currency` is a part of the text that is one, unless it is known as something else."""
    if headers.looks_like_unit(currency) or _multiple(currency.casefold()):
        currency = ""
    bare = _REMARK.sub(" ", headers.bare_unit(text.replace(currency, " ") if currency else text)).strip()
    period = _PERIOD.search(bare)
    amount, per = (bare[: period.start()], bare[period.start() :]) if period else (bare, "")
    multiple, named, words = 1.0, currency_of(currency) or currency, []
    for word in amount.split():
        if size := _multiple(word):
            multiple *= size
            named = named or headers.currency_in_unit(word) or ""
        else:
            words.append(word)
    return _Unit(multiple, named, (" ".join(words) + re.sub(r"p\. ?a\.?$", "per year", per)).strip())


def _multiple(word: str) -> float | None:
    """The size of a word such as k, € or M€."""
    with suppress(ValueError):
        return headers.factor(word, _MONEY)
    return None


def apply_formats(
    cells: Sequence[object],
    value_type: ValueType,
    headed: str,
    place: Callable[[int], Place],
    problems: Problems,
) -> tuple[list[object], str]:
    """The cells with no `Formatted` among them, and the unit that they give to a column that has none.

    `headed` is the unit from a header or a source. Where a cell shows another, the cell's own wins.
    """
    if not any(type(cell) is Formatted for cell in cells):
        return list(cells), ""
    if not value_type.cell_type or not (value_type.is_figure or value_type.measure == "seconds"):
        named = value_type.measure in ("text", "file") and not value_type.choices
        return [(c.shown if named else float(c)) if type(c) is Formatted else c for c in cells], ""
    column = _Column(value_type.cell_type, headed, place, problems)
    return column.read(cells), column.lifted


class _Column:
    def __init__(
        self, cell_type: CellType, headed: str, place: Callable[[int], Place], problems: Problems
    ) -> None:
        self.cell_type, self.headed, self.place, self.problems = cell_type, headed, place, problems
        self.outer, self.lifted = _unit(headed), ""
        self.said: set[str] = set()

    def read(self, cells: Sequence[object]) -> list[object]:
        first: dict[Section, int] = {}
        for index, cell in enumerate(cells):
            if type(cell) is Formatted:
                first.setdefault(cell.section, index)
        units = {section: self.own_unit(section) for section in first}
        rests = {unit.rest for unit in units.values()} - {""}
        bare = [
            index
            for index, cell in enumerate(cells)
            if cell and (not units[cell.section].rest if type(cell) is Formatted else _is_bare(cell))
        ]
        if self.cell_type.measure == "money":
            self.compare_currencies(cells, {units[section].currency: first[section] for section in first})
        elif len(rests) == 1 and not self.headed and not bare and headers.looks_like_unit(rest := min(rests)):
            self.lifted, self.outer = rest, _Unit(rest=rest)
        self.is_mixed = len(rests) > 1
        if bare and rests and not self.headed and self.cell_type.measure in ("time", "rate", "money"):
            self.warn(f'This number shows no unit, and is not read in "{min(rests)}" like others.', bare[0])
        if self.outer.multiple == 1 and any(units[x].multiple not in (1, x.scale) for x in units):
            for index in bare:
                if type(cell := cells[index]) is not Formatted or units[cell.section].multiple == 1:
                    self.warn(
                        "This number is read as it stands, though others show thousands or more.", index
                    )
                    break
        return [
            self.value(cell, units[cell.section], index) if type(cell) is Formatted else cell
            for index, cell in enumerate(cells)
        ]

    def own_unit(self, section: Section) -> _Unit:
        if self.cell_type.measure != "money":
            # A lone m may be minutes, months or metres.
            return _Unit(rest="m") if section.unit in ("m", "м") else _unit(section.unit, section.currency)
        other = section.unit if _OTHER_CURRENCY.fullmatch(section.unit) else ""
        unit = _unit(section.unit, section.currency or other)
        return _Unit(unit.multiple, unit.currency) if unit.rest in ("each", "net", "gross") else unit

    def warn(self, message: str, index: int) -> None:
        if message not in self.said:
            self.said.add(message)
            self.problems.warn(f"{message} If that is wrong, change the cell's format.", self.place(index))

    def compare_currencies(self, cells: Sequence[object], first: dict[str, int]) -> None:
        first.pop("", None)
        if not first:
            return
        for text in dict.fromkeys(cell for cell in cells if isinstance(cell, str)):
            if currency := currency_in(text):
                first.setdefault(currency, cells.index(text))
        (one, at), *others = sorted(first.items(), key=lambda entry: entry[1])
        if others:
            two = (shown(cell_types.text(cells[index])) for index in (others[0][1], at))
            message = f"{' and '.join(two)} are in different currencies. Convert them to one."
            self.problems.error(message, self.place(others[0][1]))
        elif self.outer.currency and self.outer.currency != one:
            self.warn(f"This shows {one}, and is read in {self.outer.currency} as its header says.", at)
        elif not self.headed and _multiple(one):
            self.lifted = one

    def value(self, cell: Formatted, own: _Unit, index: int) -> object:
        """The figure that a person sees, in the unit of the column or as text with its own."""
        outer, measure, scale = self.outer, self.cell_type.measure, cell.section.scale
        if cell.section.conditional:
            self.refuse_condition(cell.section.conditional, own, index)
        # A format that scales by thousands and names them nowhere only shortens the number.
        multiple = own.multiple if own.multiple != 1 else outer.multiple if outer.multiple != 1 else scale
        whole = _times(cell, multiple / scale)
        number = _times(cell, multiple / scale / outer.multiple)
        if own.currency and measure in ("time", "rate", "share"):
            self.warn(f"This shows a currency, {own.currency}, and is read as a plain number.", index)
        elif own.currency and own.multiple == scale == 1 != outer.multiple:
            self.warn(f'This shows {own.currency}, and is read in "{self.headed}" as its header says.', index)
        if own.rest == "%" and measure in ("share", "number"):
            return Percent(_times(cell, 0.01))
        if own.rest in ("", outer.rest) or measure == "count":
            return number
        if measure in ("number", "share") and not hours_in(own.rest):
            known = headers.looks_like_unit(own.rest)
            differs = known and (self.is_mixed or headers.looks_like_unit(outer.rest))
            return f"{spelling.number(whole)} {own.rest}" if differs or "‰" in own.rest else number
        try:
            if measure in ("money", "rate"):
                ratio = headers.factor(own.rest, self.cell_type) / self.outer_factor()
                return _times(number, ratio if measure == "money" else 1 / ratio)
        except ValueError:
            self.problems.error(
                f'This shows {shown(cell.shown)}, and "{cell.section.unit}" in its format is no unit for '
                "this column. Format it as a plain number, and name the unit in the header.",
                self.place(index),
            )
            return number
        if measure == "time" and re.search("[/ ]", own.rest) and not headers.meter_in(own.rest):
            with suppress(ValueError):  # such as h/year, or running hours
                return f"{spelling.number(_times(whole, headers.factor(own.rest, self.cell_type)))} h"
        if (hours := hours_in(own.rest)) and not whole.is_integer() and abs(whole) < 1e6:
            return dt.timedelta(hours=whole * hours)  # text would pass for proof of a decimal point
        return f"{spelling.number(whole)} {own.rest}"

    def refuse_condition(self, section: Section, own: _Unit, index: int) -> None:
        unit = _unit(section.unit, section.currency)
        multiple = own.multiple if own.multiple != 1 else self.outer.multiple
        if unit.multiple not in (1, section.scale, multiple) or (
            headers.looks_like_unit(unit.rest) and unit.rest != (own.rest or self.outer.rest)
        ):
            self.problems.error(
                f'A conditional format may show this in "{section.unit}". Name the unit in the header, or in '
                "the cell's own format.",
                self.place(index),
            )

    def outer_factor(self) -> float:
        with suppress(ValueError):  # a header that does not fit is reported where it is applied
            return headers.factor(self.headed or self.lifted, self.cell_type) / self.outer.multiple
        return 1.0


def _times(number: float, factor: float) -> float:
    return float(number) if factor == 1 else float(f"{number * factor:.15g}")


def _is_bare(cell: object) -> bool:
    return type(cell) in (int, float) or (isinstance(cell, str) and bool(re.fullmatch(r"[\d.,．\s]+", cell)))


def query_names(cells: Sequence[object], place: Callable[[int], Place], problems: Problems) -> None:
    """A spreadsheet turns 3-1 into a date and 1E5 into a number, and keeps 15 digits of a long one."""
    for index, cell in enumerate(cells):
        if type(cell) is not str and (
            isinstance(cell, dt.date)
            or (type(cell) is Formatted and cell.section.scientific)
            or (isinstance(cell, float) and abs(cell) >= 1e15)
        ):
            problems.warn(
                f"This name is held as a {'date' if isinstance(cell, dt.date) else 'number'}, and is read as "
                f'"{cell_types.text(cell)}". If a spreadsheet changed it, format the column as text and type '
                "it again.",
                place(index),
            )
