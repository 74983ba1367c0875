"""The workbook's first sheet: the page to sign, if there is one, then the answer and the contents."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import SupportsFloat

from maintopt import phrases
from maintopt.errors import Problem, folded
from maintopt.report import formats
from maintopt.report.excel.number_formats import number_format, own_format
from maintopt.report.page import Approval, Block, Cell, Column, Facts, Heading, Page, Table, Text
from maintopt.report.sheets import ACCENT, FONT_SIZE, QUIET, RULE, WASH, Book, set_up_printing

_WIDTHS, _WITH_APPROVAL = (28, 18, 60), (28, 18, 19, 19, 13, 11)
_ONE_PAGE = 1000  # points of height that can shrink to one page and stay legible
_PAPER, _WIDTH_SCALE = 760, 0.9  # the points of A4 between its margins, and the scale that fits its width


class Summary:
    """The first sheet, written from the top down."""

    def __init__(self, book: Book, approval: Approval | None = None) -> None:
        self.book, self.sheet, self.row = book, book.sheet("Summary"), 0
        self.height, self.approval = 0.0, approval
        self.widths = _WITH_APPROVAL if approval else _WIDTHS
        for place, width in enumerate(self.widths):
            self.sheet.set_column(place, place, width)
        set_up_printing(self.sheet, book.title, 0)
        self.padding = 1.5 if approval else 4.0  # points, for each row
        if approval:  # so that its 10 pt print as 9
            self.sheet.set_margins(left=0.35, right=0.35, top=0.55, bottom=0.55)

    def fill(
        self, page: Page, warnings: Sequence[Problem], contents: Sequence[tuple[str, str]], origin: str
    ) -> None:
        self.paragraph(page.title, bold=True, font_size=16, font_color=ACCENT)
        if self.approval:
            self.to_sign(self.approval, origin)
            self.part(self.approval.WORSE_TOO, self.approval.overleaf)
            self.paragraph("In detail", bold=True, font_size=12, bottom=1)
        for place, text in enumerate(page.lead):
            self.paragraph(text, bold=place == 0)
        self.blocks(page.blocks)
        first = folded(warnings)[:5]
        more = ['More are on the sheet "Warnings".'] * (len(warnings) > len(first))
        self.part("Warnings", [*map(str, first), *more])
        self.part("What to do next", page.next_steps)
        if contents:
            self.heading("Sheets")
        for name, about in contents:
            link = self.book.style(font_color=ACCENT, underline=1, valign="top")
            self.sheet.write_url(self.row, 0, f"internal:'{name}'!A1", link, name)
            self.paragraph(about, first=1)
        self.part("Method and assumptions", page.method)
        self.row += 1
        self.paragraph(origin, font_color=QUIET, font_size=9)
        if self.height < _ONE_PAGE and not self.approval:
            self.sheet.fit_to_pages(1, 1)

    def to_sign(self, block: Approval, origin: str) -> None:
        for place, text in enumerate(block.headline):
            self.paragraph(text, bg_color=WASH, bold=place == 0, font_size=FONT_SIZE + 2 * (place == 0))
        for text in block.caveats:
            self.paragraph(text, bg_color="#FDF6E7")
        self.gap()
        self.grid(block.figures, (0, 2, 3, 4))
        self.part(block.WORSE, block.worse)
        self.heading(block.changes.title)
        self.grid(block.changes, range(len(self.widths)))
        self.part(block.SURE, block.sureness)
        self.gap()
        self.paragraph("        ".join(f"\u2610 {verdict}" for verdict in block.VERDICTS), top=1, bold=True)
        blank: dict[str, str | float] = {
            "font_color": QUIET,
            "font_size": 8,
            "valign": "top",
            "border": 1,
            "border_color": QUIET,
        }
        for role in block.SIGNERS:
            self.cell(0, 1, role, bold=True, valign="vcenter")
            for (first, end), name in zip(pairwise((1, 3, 5, 6)), block.BLANKS, strict=True):
                self.cell(first, end, name, **blank)
            self.end_row(2.3)
        self.paragraph(origin, font_color=QUIET, font_size=9)
        self.sheet.set_h_pagebreaks([self.row])
        self.sheet.ignore_errors({"number_stored_as_text": f"A1:F{self.row}"})
        if self.height * _WIDTH_SCALE > _PAPER:
            self.sheet.set_print_scale(max(10, int(100 * _PAPER / self.height)))

    def grid(self, table: Table, starts: Sequence[int]) -> None:
        """Each of its columns begins in one of the sheet's, and the last runs to the edge."""
        spans = list(pairwise([*starts[: len(table.columns)], len(self.widths)]))
        titles = ["\n".join(filter(None, (each.title, formats.unit(each)))) for each in table.columns]
        rows: list[Sequence[Cell]] = [titles, *table.rows] if table.rows else []
        for row in rows:
            lines = 1
            for place, (column, value, (first, end)) in enumerate(
                zip(table.columns, row, spans, strict=True)
            ):
                align = "right" if column.kind in formats.NUMERIC else "left"
                look: dict[str, str | float] = {"align": align, "valign": "top", "text_wrap": True}
                look |= {"bold": row is titles, "bottom": 1, "bottom_color": QUIET if row is titles else RULE}
                text = formats.cell(value, column.kind)
                self.cell(first, end, text, **look)
                if isinstance(value, int | float) and math.isfinite(value):
                    pattern = number_format(column.kind, [each[place] for each in table.rows])
                    self.sheet.write_number(
                        self.row, first, value, self.book.style(num_format=pattern, **look)
                    )
                lines = max(lines, formats.lines(text, sum(self.widths[first:end])))
            self.end_row(lines - 0.15)
        if table.note:
            self.paragraph(table.note, font_color=QUIET)

    def blocks(self, blocks: Sequence[Block]) -> None:
        waiting = ""  # a heading is written only if something comes under it
        for block in blocks:
            if isinstance(block, Heading):
                waiting = block.text
            elif isinstance(block, Facts):
                self.heading(block.title or waiting or "Key figures")
                self.facts(block)
                waiting = ""
            elif isinstance(block, Text) and not block.only:
                if waiting:
                    self.heading(waiting)
                self.paragraph(block.text, 0, **({"font_name": "Consolas"} if block.tone == "code" else {}))
                waiting = ""

    def facts(self, block: Facts) -> None:
        look: dict[str, str | float] = {"bg_color": WASH, "valign": "top", "text_wrap": True}
        for fact in block.facts:
            value, shown, unit = fact.value, "", ""
            if fact.kind in formats.NUMERIC and isinstance(value, SupportsFloat) and math.isfinite(value):
                unit = formats.unit(Column("", fact.kind, fact.unit))
                if fact.kind == "time" and float(value) >= phrases.LONG:
                    unit += f" ({phrases.number(float(value) / phrases.YEAR, 3)} years)"
                style = self.book.style(num_format=own_format(value, fact.kind), bold=True, **look)
                self.sheet.write_number(self.row, 1, value, style)
            else:
                shown = formats.cell(value, fact.kind)
                style = self.book.style(bold=True, align="right", **look)
                self.book.text(self.sheet, self.row, 1, shown, style)
            beside = "; ".join(filter(None, (unit, fact.note)))
            self.book.text(self.sheet, self.row, 0, fact.label, self.book.style(**look))
            self.cell(2, len(self.widths), beside, font_color=QUIET, align="left", indent=1, **look)
            widths = (*self.widths[:2], sum(self.widths[2:]))
            self.end_row(max(map(formats.lines, (fact.label, shown, beside), widths)))

    def part(self, title: str, items: Sequence[str]) -> None:
        if items:
            self.heading(title)
        for text in items:
            self.paragraph(text)

    def heading(self, text: str) -> None:
        self.gap()
        self.paragraph(text, bold=True, font_size=12, bottom=1)

    def gap(self) -> None:
        self.end_row(0.4)

    def cell(self, first: int, end: int, text: str, **look: str | float) -> None:
        style = self.book.style(**look)
        if end - first > 1:
            self.sheet.merge_range(self.row, first, self.row, end - 1, "", style)
        self.book.text(self.sheet, self.row, first, text, style)

    def paragraph(self, text: str, first: int = 0, **look: str | float) -> None:
        self.cell(first, len(self.widths), text, text_wrap=True, valign="top", **look)
        scale = float(look.get("font_size", FONT_SIZE)) / FONT_SIZE
        # No spreadsheet fits the height of merged cells by itself.
        self.end_row(formats.lines(text, sum(self.widths[first:]) / scale) * scale)

    def end_row(self, lines: float) -> None:
        self.sheet.set_row(self.row, height := min(13.5 * lines + self.padding, 409))
        self.height += height
        self.row += 1
