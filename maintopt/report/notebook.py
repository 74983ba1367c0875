"""A result for a Python caller: as a notebook shows it, as plotly figures, and as files."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from maintopt.errors import InputError, Place, folded, some_of, suggest
from maintopt.report import formats, html, outputs, saving
from maintopt.report.charts import figure
from maintopt.report.page import Block, Chart, Facts, Heading, Picker, Table, Text
from maintopt.report.views import page_of
from maintopt.study.result import Result
from maintopt.tabular.formats.frames import wrong_type

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_ROWS = 10  # of a table, and of a list
_MOST_BLOCKS = 12


def display(result: Result) -> str:
    """What the terminal shows, with long tables cut. It has no script and no style sheet."""
    page, heading = page_of(result), ""
    shown: list[tuple[str, Text | Facts | Table]] = []
    for block in page.blocks:
        if isinstance(block, Heading):
            heading = block.text
        elif isinstance(block, Text | Facts):
            shown.append((heading, block))
            heading = ""
        elif isinstance(block, Table) and block.rows and not block.detail and block.only in ("", "terminal"):
            shown.append((heading, replace(block, title="") if block.title == heading else block))
            heading = ""
    return html.template("notebook.html").render(
        page=page,
        blocks=[(heading, type(block).__name__, block) for heading, block in shown[:_MOST_BLOCKS]],
        more=len(shown) > _MOST_BLOCKS,
        warnings=folded(result.warnings),
        formats=formats,
        columns_of=_columns,
        most=_MOST_ROWS,
    )


def _columns(table: Table) -> list[tuple[str, bool, list[str]]]:
    """Each column's header, whether it holds numbers, and its first cells."""
    rows = table.rows[:_MOST_ROWS]
    return [
        (
            formats.header(column),
            column.kind in formats.NUMERIC,
            formats.column_texts(column, (row[at] for row in rows)),
        )
        for at, column in enumerate(table.columns)
        if not (column.detail or column.csv_only)
    ]


def charts(result: Result, of: str | None) -> dict[str, Figure]:
    blocks = page_of(result).in_full().blocks
    picked = {
        name: (each, at) for each in blocks if isinstance(each, Picker) for at, name in enumerate(each.names)
    }

    def charts_of(name: str) -> list[Chart]:
        picker, at = picked[name]
        return _charts_in(picker.details(at))

    if of is None:
        found = _charts_in(blocks) or [
            replace(chart, title=chart.title if name in chart.title else f"{name}: {chart.title}")
            for name in list(picked)[:_MOST_ROWS]
            for chart in charts_of(name)
        ]
    elif str(of) in picked:
        found = charts_of(str(of))
    else:
        remedy = suggest(str(of), picked) or "Leave it out."
        raise InputError(f'There are no charts of "{of}" alone. {remedy}', Place(key="of"))
    figures: dict[str, Figure] = {}
    for chart in found:
        title = f"{chart.title} ({len(figures) + 1})" if chart.title in figures else chart.title
        figures[title] = figure(chart)
    return figures


def _charts_in(blocks: Iterable[Block]) -> list[Chart]:
    return [block for block in blocks if isinstance(block, Chart) and block.series]


def save(result: Result, folder: str | PathLike[str]) -> list[Path]:
    if not isinstance(folder, str | PathLike):
        raise wrong_type(folder, "a folder's path", "folder")
    folder, page = Path(folder), page_of(result)
    saving.check_folder(folder)
    files, again = outputs.files(result, page), (folder / "report.html").exists()
    # We cannot know which files the caller's frames were read from.
    if not again and (theirs := [name for name in files if (folder / name).exists()]):
        raise InputError(
            f"Saving would replace {some_of(theirs)}, which may be your own. Write somewhere else. "
            "No file was changed.",
            Place(str(folder)),
        )
    written = saving.save(folder, files, inputs=result.inputs)
    if again and (stale := saving.left_over(folder, (*written, *result.inputs))):
        warnings.warn(f"Also in {folder}, but not from this result: {some_of(stale, 12)}", stacklevel=3)
    return written
