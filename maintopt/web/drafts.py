"""A case as the page holds it: sheets of text. The browser keeps it, and sends it with each request."""

from __future__ import annotations

import io
import os
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from maintopt.case.register.file import Case, case_from
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problem, Problems
from maintopt.tabular import size_limits
from maintopt.tabular.formats.grids import Sheet, check_size
from maintopt.tabular.read.loading import load_sheets
from maintopt.tabular.read.sheets import paths_of
from maintopt.tabular.schema.introspection import Column, columns_of
from maintopt.tabular.write.saving import workbook_bytes, yaml_bytes
from maintopt.web.folders import Folders

_FILES_GONE = (
    "The files that came with this case are no longer held. "
    "Download the edited case, and open it together with them."
)


class DraftSheet(BaseModel):
    name: str
    rows: list[list[str]]
    decimal: Literal["", ".", ",", "?"] = ""


class Draft(BaseModel):
    title: str  # what the case's file or folder was called
    folder: str  # its token
    base: str = ""  # where in the folder the case's file was
    sheets: list[DraftSheet] = Field(max_length=size_limits.SHEETS)
    # Errors and warnings about what the file held and the sheets do not, until the user dismisses them.
    faults: list[str] = []
    notes: list[str] = []

    @property
    def stem(self) -> str:
        return stem_of(self.title)


def stem_of(title: str) -> str:
    """The title, fit to be a file's name."""
    return re.sub(r"[^\w .-]+", "-", title).strip(" .-")[:100] or "Case"


def case_of(draft: Draft, folders: Folders) -> Case:
    """Raises every problem that the sheets have."""
    folder = folders.find(draft.folder)
    within, problems = folder or folders.empty, Problems(errors=list(map(Problem, draft.faults)))
    sheets = [Sheet(sheet.name, sheet.rows, sheet.decimal) for sheet in draft.sheets]
    for sheet in sheets:
        check_size(len(sheet.rows), max(map(len, sheet.rows), default=0), sheet.place())
    try:
        loaded = load_sheets(sheets, CaseFile, base=within / draft.base, problems=problems, within=within)
        # A case without a name is called after its file.
        path, warnings = Path(f"{draft.stem}.sheets"), (*map(Problem, draft.notes), *loaded.warnings)
        return case_from(replace(loaded, path=path, warnings=warnings), problems)
    except InputError as error:
        if folder is None and "There is no file" in str(error):
            raise InputError([Problem(_FILES_GONE), *error.problems]) from None
        raise


def case_file(draft: Draft, folders: Folders, kind: Literal["xlsx", "yaml"]) -> tuple[str, bytes]:
    """The edited case and its name: a zip file, if the case names other files."""
    stem = f"{draft.stem.removesuffix('-edited')}-edited"
    try:
        case = case_of(draft, folders)
    except InputError as error:
        if kind == "xlsx":
            return f"{stem}.xlsx", _as_typed(draft)
        advice = Problem("A case with problems can be downloaded only as a workbook.")
        raise InputError([advice, *error.problems]) from None
    content = workbook_bytes(case.file) if kind == "xlsx" else yaml_bytes(case.file)
    if not case.inputs:
        return f"{stem}.{kind}", content
    packed, base = io.BytesIO(), case.loaded.base.resolve()
    others = [path.resolve() for path in case.inputs]
    root = os.path.commonpath([base, *others])
    own = base / f"{stem if base / f'case.{kind}' in others else 'case'}.{kind}"
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in dict.fromkeys([own, *others]):
            archive.writestr(path.relative_to(root).as_posix(), content if path == own else path.read_bytes())
    return f"{stem}.zip", packed.getvalue()


def _as_typed(draft: Draft) -> bytes:
    """Records would lack the rows that have problems, and with them the user's work."""
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        for sheet in draft.sheets:
            page = book.add_worksheet(sheet.name)
            page.set_column(0, size_limits.COLUMNS, 22)
            for row, cells in enumerate(sheet.rows):
                for column, cell in enumerate(cells):
                    if cell and page.write_string(row, column, cell):
                        place = Place(sheet=sheet.name, row=row + 1)
                        raise InputError("A cell is too long for a workbook. Shorten it.", place)
    return content.getvalue()


def schema() -> dict[str, object]:
    """What the editor offers: every table's columns, and every setting."""

    def described(column: Column) -> dict[str, object]:
        choices = ("true", "false") if column.value_type.measure == "flag" else column.value_type.choices
        return {
            "about": column.description,
            "required": column.required,
            "choices": list(map(str, choices)),
            "default": "" if column.default in (None, ()) else _typed(column.default),
        }

    paths = paths_of(CaseFile)
    return {
        "tables": {
            path: {key: described(each) for key, each in columns_of(column.value_type.rows).items()}
            for path, column in paths.items()
            if column.value_type.rows
        },
        "settings": {
            path: described(column)
            for path, column in paths.items()
            if not (column.value_type.rows or column.value_type.is_section)
        },
    }


def _typed(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value).lower()
