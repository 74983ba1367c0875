"""The sheets of an xlsx or xlsm workbook (ECMA-376, transitional or strict)."""

from __future__ import annotations

import datetime as dt
import re
from functools import cached_property, lru_cache, partial
from string import ascii_letters
from typing import TYPE_CHECKING

from maintopt.tabular.formats.grids import Merged
from maintopt.tabular.formats.number_formats import BUILT_IN, NumberFormat, Value, number_format
from maintopt.tabular.formats.packages import Package, attributes, local_name
from maintopt.tabular.formats.tabs import ERROR, UNCALCULATED, Conditional, Content, Tab

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def xlsx_tabs(package: Package, main: str) -> list[Tab]:
    return _Book(package, main).tabs


class _Book:
    def __init__(self, package: Package, main: str) -> None:
        self.package, self.tabs = package, []
        links = package.links(main)
        self.parts = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"} | dict(
            links.values()
        )
        self.from_1904 = self.stale = False
        for element in package.elements(main, "sheet", "workbookPr", "calcPr"):
            about = attributes(element)
            self.from_1904 |= about.get("date1904") in _TRUE
            # Programs that write formulas and cannot work them out store 0, and ask for this.
            self.stale |= about.get("fullCalcOnLoad") in _TRUE
            kind, part = links.get(about.get("id", ""), ("", ""))
            if kind == "worksheet":
                hidden = about.get("state", "visible") != "visible"
                self.tabs.append(Tab(about["name"], package.file, partial(self.content, part), hidden))

    @cached_property
    def strings(self) -> list[str]:
        return [_text(item) for item in self.package.elements(self.parts["sharedStrings"], "si")]

    @cached_property
    def formats(self) -> dict[str, NumberFormat]:
        """By the number of a style, as cells give it."""
        codes, styles = dict(BUILT_IN), []
        for group in self.package.elements(self.parts["styles"], "numFmts", "cellXfs"):
            if local_name(group) == "numFmts":
                codes |= {int(code.attrib["numFmtId"]): code.get("formatCode", "") for code in group}
            else:
                styles = [int(style.get("numFmtId", 0)) for style in group]
        return {str(at): number_format(codes.get(key, ""), self.from_1904) for at, key in enumerate(styles)}

    @cached_property
    def conditional_codes(self) -> list[str]:
        groups = self.package.elements(self.parts["styles"], "dxfs")
        codes = (style.find("{*}numFmt") for group in groups for style in group)
        return ["" if code is None else code.get("formatCode", "") for code in codes]

    def conditions(self, element: Element) -> Content:
        for rule in element:
            for code in self.conditional_codes[int(rule.get("dxfId", 2**31)) :][:1]:
                if (section := number_format(code).sections[0]).unit:
                    areas = element.attrib["sqref"].split()
                    yield from (Conditional(_area(area), section) for area in areas)

    def content(self, part: str) -> Content:
        if part not in self.package:
            raise ValueError("a sheet is missing")
        formats, strings, index = self.formats, self.strings, -1
        general, value_tag = formats.get("0", number_format("")), ""
        for element in self.package.elements(part, "row", "mergeCell", "conditionalFormatting"):
            if not element.tag.endswith(("row", "mergeCell")):
                yield from self.conditions(element) if element.get("sqref") else ()
                continue
            if area := element.get("ref"):
                yield _area(area)
                continue
            value_tag = value_tag or element.tag.removesuffix("row") + "v"
            index, column = int(element.get("r") or index + 2) - 1, -1
            row: dict[int, Value] = {}
            for cell in element:
                reference = cell.get("r")
                column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
                try:
                    first = cell[0]
                except IndexError:  # formatted, but empty
                    continue
                look, kind = formats.get(cell.get("s"), general), cell.get("t", "n")
                text = first.text if first.tag == value_tag else None
                if text and kind == "s":
                    value: Value = look.text(strings[int(text)])
                else:
                    value = _stored(text, kind, look) if text else self._other(cell, kind, look)
                if value != "":
                    row[column] = value
            yield index, row

    def _other(self, cell: Element, kind: str, look: NumberFormat) -> Value:
        """A formula, or text that is held in the cell."""
        parts = {local_name(part): part for part in cell}
        if "is" in parts:
            return look.text(_text(parts["is"]))
        text = parts["v"].text if "v" in parts else None
        if "f" in parts and kind != "e" and ((self.stale and text == "0") if text else kind != "str"):
            return UNCALCULATED
        if text and kind == "s":
            return look.text(self.strings[int(text)])
        return _stored(text, kind, look) if text else ERROR if kind == "e" else ""


def _stored(text: str, kind: str, look: NumberFormat) -> Value:
    if kind == "n":
        try:
            return look.number(float(text))
        except ValueError:  # exports leave the kind out of text
            return text.strip()
    if kind == "b":
        return text in _TRUE
    if kind == "e":
        return text if text.startswith("#") else ERROR
    return iso_moment(text) if kind == "d" else look.text(_unescaped(text).strip())


def iso_moment(text: str) -> Value:
    """Midnight is a day, as it is when a workbook holds it as a number."""
    try:
        moment = dt.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    return moment if moment.time() != dt.time() else moment.date()


def _text(item: Element) -> str:
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "").strip()
    # A phonetic guide, rPh, is not part of the text.
    runs = (run for part in item if local_name(part) in ("t", "r") for run in part.iter("{*}t"))
    return _unescaped("".join(run.text or "" for run in runs)).strip()


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=20_000)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError("no column")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[::-1])) - 1


def _area(reference: str) -> Merged:
    first, _, last = reference.replace("$", "").partition(":")
    (left, top), (right, bottom) = (
        (end.rstrip(_DIGITS), end.lstrip(ascii_letters)) for end in (first, last or first)
    )
    rows = range(int(top or 1) - 1, int(bottom or 2**20))
    return Merged(rows, range(_column(left or "A"), _column(right or "XFD") + 1))
