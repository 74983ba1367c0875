"""The files that a result is handed on as."""

from __future__ import annotations

from datetime import date
from importlib.metadata import version

from maintopt import progress
from maintopt.collecting import without_collecting
from maintopt.errors import some_of
from maintopt.report import data
from maintopt.report.page import Page, Table
from maintopt.study.result import Result


@without_collecting()
def files(result: Result, page: Page) -> dict[str, bytes]:
    """Each file's name and content."""
    from maintopt.report import html, workbook

    progress.advance("Preparing the report")
    page = page.in_full(for_files=True)
    made_by = origin(result)
    made = {
        "report.html": html.document(page, result.warnings, origin=made_by).encode(errors="replace"),
        f"{page.name}.xlsx": workbook.workbook(page, result.warnings, origin=made_by),
    }
    for block in page.blocks:
        if isinstance(block, Table) and block.name and block.only in ("", "files", "csv"):
            progress.advance("Writing the tables")
            made[f"{block.name}.csv"] = data.csv_bytes(block)
    made[f"{page.name}.json"] = data.json_text(result.to_dict()).encode()
    return {**made, **page.files()}


def origin(result: Result) -> str:
    """Where a report came from. It is handed on, so it names files but not their folders."""
    names = some_of(dict.fromkeys(path.name for path in result.inputs), most=8)
    return f"Made by maintopt {version('maintopt')} on {date.today()}{f' from {names}' if names else ''}."
