"""What a cell's number format makes of its number: a date, a share, a figure with a unit, or a name.

The codes are those of ECMA-376 part 1, 18.8.30 and 18.8.31. Each kind of workbook is brought to them.
"""

from __future__ import annotations

import datetime as dt
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import lru_cache

from maintopt.tabular.formats.grids import Percent

Value = str | float | bool | dt.date | dt.time | dt.timedelta

# The currencies among these are left out, since they show whichever sign the reader's computer has.
BUILT_IN = {2: "0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 22: "y-m-d h:mm", 46: "[h]:mm:ss"}
BUILT_IN |= dict.fromkeys((14, 15, 16, 17, *range(27, 32), 36, 50, 51, 54, 57, 58), "y-m-d")
BUILT_IN |= dict.fromkeys((18, 19, 20, 21, 32, 33, 45, 47), "h:mm:ss")

_TOKEN = re.compile(r'"[^"]*"?|[\\_*].|\[[^\]]*\]|general|am/pm|a/p|e[-+]|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?[0-9]+\.?[0-9]*)\]")
_COMPARE: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
    "<>": operator.ne,
}  # fmt: skip
_PLACES = ("0", "#", "?")
_DAY = 86_400_000  # milliseconds
_LONGEST_TIME = 3653  # days; a larger number that shows only its hours is a moment


@dataclass(frozen=True, eq=False)
class Section:
    """One of a code's parts between semicolons."""

    kind: str = "plain"  # or figure, percent, elapsed, clock, date, moment
    whole: tuple[str, ...] = ()  # the places of digits, and literal text after a quote mark
    decimals: int = 0  # that are always shown
    after: str = ""
    scientific: bool = False
    unit: str = ""  # the words and signs beside the number
    currency: str = ""  # where the code marks it as one
    scale: float = 1.0  # each comma after the digits shows the number a thousand times smaller
    conditional: Section | None = None  # what is shown instead, if a condition holds


class Formatted(float):
    """A workbook's number whose format adds to it. As a float it is the number that is stored."""

    __slots__ = ("section",)
    section: Section

    @property
    def shown(self) -> str:
        """As a name. No digit is rounded away, lest two names become one, and thousands are not marked."""
        section, exact = self.section, Decimal(f"{abs(self):.15g}") / int(self.section.scale)
        if section.scientific:
            text = f"{self:.{section.decimals}E}"
            return text if float(text) == self else f"{self:.15g}"
        digits, _, fraction = f"{exact:f}".partition(".")
        places = [index for index, token in enumerate(section.whole) if token in _PLACES]
        pieces = [token[1:] for token in section.whole]
        for index in reversed(places):
            taken = digits if index == places[0] else digits[-1:]
            pieces[index] = taken or "0" * (section.whole[index] == "0")
            digits = digits[:-1]
        fraction = fraction.ljust(section.decimals, "0") if places else ""
        sign = "-" * (self < 0 and bool(places))
        return f"{sign}{''.join(pieces).lstrip()}{'.' * bool(fraction)}{fraction}{section.after}".strip()


def under_condition(cell: Value, section: Section) -> Value:
    if type(cell) is not float and type(cell) is not Formatted:
        return cell
    figure = Formatted(cell)
    figure.section = replace(
        cell.section if type(cell) is Formatted else Section(whole=("#",)), conditional=section
    )
    return figure


class NumberFormat:
    def __init__(self, code: str, from_1904: bool = False) -> None:
        parts: list[list[str]] = [[]]
        for token in _TOKEN.findall(code[:500]):
            if token == ";":
                parts.append([])
            else:
                parts[-1].append(token)
        for_text = parts.pop() if "@" in parts[-1] else []
        self.around_text = "".join("\0" if token == "@" else _literal(token) for token in for_text).strip()
        self.sections = [_section(tokens) for tokens in parts[:3]] or [Section()]
        self.conditions = [next(filter(None, map(_CONDITION.fullmatch, part)), None) for part in parts[:3]]
        self.epoch = dt.datetime(1904, 1, 1) if from_1904 else dt.datetime(1899, 12, 30)
        self.is_plain = all(section.kind == "plain" for section in self.sections)

    def text(self, text: str) -> str:
        return self.around_text.replace("\0", text, 1) if self.around_text and text else text

    def number(self, number: float) -> Value:
        if self.is_plain:
            return number
        section = self._section_for(number)
        if section.kind == "plain" or not abs(number) < 1e300:
            return number
        if section.kind == "percent":
            return Percent(number)
        if section.kind == "figure":
            figure = Formatted(number)
            figure.section = section
            return figure
        try:
            return self._time(number, section.kind)
        except (OverflowError, ValueError):
            return number

    def _section_for(self, number: float) -> Section:
        if len(self.sections) == 1:
            return self.sections[0]
        if any(self.conditions):
            for section, test in zip(self.sections, self.conditions, strict=True):
                if not test or _COMPARE[test[1]](number, float(test[2])):
                    return section
            return Section()
        first = self.sections[0]
        if first.kind not in ("plain", "figure"):  # a share or a time is one at 0 too, whatever stands for it
            return first
        return (
            self.sections[1] if number < 0 else self.sections[2 % len(self.sections)] if not number else first
        )

    def _time(self, days: float, kind: str) -> Value:
        if kind == "date" and days > 60 and days.is_integer():
            return dt.date.fromordinal(self.epoch.toordinal() + int(days))
        span = dt.timedelta(milliseconds=round(days * _DAY))
        if kind == "elapsed" or days < 0 or (kind == "clock" and span.days and days < _LONGEST_TIME):
            return span
        if not span.days:
            return (dt.datetime.min + span).time()
        early = days < 60 and self.epoch.year < 1900  # spreadsheets count a 29 February 1900
        moment = self.epoch + span + dt.timedelta(days=early)
        # 24:00 may be shown as the first midnight of the calendar, and is still a time.
        return moment.date() if days.is_integer() and not (early and kind == "moment") else moment


@lru_cache(maxsize=1024)
def number_format(code: str, from_1904: bool = False) -> NumberFormat:
    return NumberFormat(code, from_1904)


def _literal(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if token[0] in '"\\':
        return token[1:].removesuffix('"') if token[0] == '"' else token[1:]
    return "" if token[0] in "[_*" else token


def _section(tokens: list[str]) -> Section:
    tokens = ["#" if token.lower() == "general" else token for token in tokens]
    bare = "".join(token.lower() if token[0] not in '"\\[_*' else " " for token in tokens)
    if any(re.fullmatch(r"\[(?:h+|m+|s+)\]", token, re.I) for token in tokens):
        return Section("elapsed")
    # Programs write 0 days or 0.00 USD without quotes, where a date has no digits but those of ss.00.
    if re.search("[ymdhs]", bare) and not re.search("[0#?]", re.sub(r"s[.,]0+", "s", bare)):
        has_time = bool(re.search("[hs]", bare))
        has_day = bool(
            re.search("y|mmm|ddd" if has_time else "[ym]|ddd", bare) or re.search(r"d\W*m|m\W*d", bare)
        )
        return Section("clock" if not has_day else "moment" if has_time else "date")
    if "%" in tokens:
        return Section("percent")
    return _figure(tokens)


def _figure(tokens: list[str]) -> Section:
    places = [index for index, token in enumerate(tokens) if token in _PLACES]
    if not places:  # a word stands for the number
        word = "".join(map(_literal, tokens)).strip()
        return Section("figure", (f'"{word}',)) if re.search(r"\w", word) else Section()
    first, end = places[0], places[-1] + 1
    first -= tokens[first - 1 : first] == ["."]
    digits, rest = tokens[first:end], tokens[end:]
    commas = next((index for index, token in enumerate(rest) if token not in (",", ".")), len(rest))
    before, after = ("".join(map(_literal, part)) for part in (tokens[:first], rest[commas:]))
    if "/" in digits:  # a fraction
        digits = ["#"]
    exponent = next((index for index, token in enumerate(digits) if token.lower() in ("e+", "e-")), None)
    digits = digits[:exponent]
    point = digits.index(".") if "." in digits else len(digits)
    whole = [token if token in _PLACES else f'"{_literal(token)}' for token in digits[:point] if token != ","]
    marked = (_literal(token) for token in tokens if token.startswith("[$"))
    section = Section(
        "figure",
        (f'"{before.rstrip("-(") if not re.search(r"[^ (-]", before) else before}', *(whole or ["#"])),
        digits[point:].count("0"),
        after if re.search(r"[^ )-]", after) else "",
        exponent is not None,
        " ".join(re.sub(r"[-−+()\u200e\u200f]", " ", f"{before} {after}").split()),
        next(filter(None, marked), "").strip(),
        1000.0 ** min(rest[:commas].count(","), 4),
    )
    adds = section.unit or section.decimals or section.scientific or section.scale != 1
    return section if adds or whole.count("0") > 1 or set(whole) - set(_PLACES) else Section()
