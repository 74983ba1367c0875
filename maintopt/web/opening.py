"""Makes a draft of a case's file, or of whatever files a user dropped on the page."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from maintopt.case.register.file import CASE_NAMES
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problem, Problems, folded, some_of
from maintopt.tabular.formats.workbooks import holds_workbook
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.read.loading import top_keys
from maintopt.tabular.read.sheets import paths_of
from maintopt.tabular.read.typed_cells import read_sheets
from maintopt.web.drafts import Draft, DraftSheet
from maintopt.web.folders import Folders
from maintopt.web.jobs import MOST_PROBLEMS

_YAML = (".yaml", ".yml", ".json")
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")  # others go by their content
_LIST = "tables of the upload.json"  # a case that does nothing but name the uploaded tables
_ONLY_IN_CASES = {"settings", "policies", "options", "modes"}
_ALSO_CALLED = {"asset": "assets", "register": "assets", "task": "tasks", "repair": "repairs"}


def open_own(path: Path, folders: Folders) -> Draft:
    """A case named on the command line. Its tables may be anywhere, since they are copied in at once."""
    title = path.resolve().parent.name if path.name in CASE_NAMES else path.stem
    return _draft(path, title, folders.admit(path.parent), None, Problems())


def holds_table(path: Path) -> bool:
    return path.suffix.lower() in _TABLES or (path.suffix.lower() != ".zip" and holds_workbook(path))


def is_ready_case(token: str, names: Sequence[str], folders: Folders) -> bool:
    """A YAML file, or files or sheets with the names of a case's assets and of what it does to them."""
    folder, tables = folders.find(token) or folders.empty, set[str]()
    for path in map(PurePosixPath, names):
        if path.suffix.lower() in _YAML:
            return True
        tables.add(path.stem.lower())
        with suppress(InputError):
            tables |= top_keys(folder / path) if holds_workbook(folder / path) else set()
    return bool(tables & {"assets", "asset"} and tables & _ONLY_IN_CASES)


def open_upload(token: str, names: Sequence[str], folders: Folders, table: str | None = None) -> Draft:
    """With `table`, the one file is read as that table, whatever its name."""
    folder, problems = folders.find(token) or folders.empty, Problems()
    if not table and (main := _whole_case(names, folder)):
        title = main.parent.name or "Case" if main.name in CASE_NAMES else main.stem
        return _draft(folder / main, title, token, folder, problems)
    if table and table not in _table_names().values():
        raise InputError(f'A case has no table "{table}".')
    tables = {table: names[0]} if table else _by_table(names, folder, problems)
    tree: dict[str, object] = {"format": 1}
    for path, name in tables.items():
        section, _, key = path.rpartition(".")
        (tree.setdefault(section, {}) if section else tree)[key] = name  # type: ignore[index]
    (folder / _LIST).write_text(json.dumps(tree, ensure_ascii=False), encoding="utf-8")
    title = PurePosixPath(names[0]).parent.name or "My case"
    return _draft(folder / _LIST, title, token, folder, problems)


def _draft(path: Path, title: str, token: str, within: Path | None, problems: Problems) -> Draft:
    sheets = read_sheets(path, CaseFile, problems=problems, within=within)
    return Draft(
        title=title,
        folder=token,
        base=path.parent.relative_to(within).as_posix() if within else "",
        sheets=[DraftSheet.model_construct(name=s.name, rows=s.rows, decimal=s.decimal) for s in sheets],
        faults=list(map(str, folded(problems.errors)))[:MOST_PROBLEMS],
        notes=list(map(str, folded(problems.warnings)))[:MOST_PROBLEMS],
    )


def _whole_case(names: Sequence[str], folder: Path) -> PurePosixPath | None:
    """The file that holds the case. A YAML file comes first, since a workbook may be one of its tables."""
    paths = list(map(PurePosixPath, names))
    unreadable = []
    texts = [path for path in paths if path.suffix.lower() in _YAML]
    books = [path for path in paths if holds_workbook(folder / path)]
    for candidates in (texts, books):
        found = []
        for path in candidates:
            try:
                keys = top_keys(folder / path)
            except InputError:
                unreadable += [path] * (path.suffix.lower() in (*_YAML, *_TABLES))
            else:
                # A workbook of a single sheet is one table, and other files may hold the rest.
                alone = len(keys) == 1 and candidates is books
                found += [path] if {"assets", "asset"} & keys and not alone else []
        found = found or unreadable[:1]  # reading it again says what is wrong with it
        found = [path for path in found if path.name in CASE_NAMES] or found
        if len(found) > 1:
            raise InputError(f"These are several cases: {some_of(map(str, found))}. Open one at a time.")
        if found:
            return found[0]
    if texts:
        raise InputError(
            "This is not a case, since it has no assets. The page opens cases; state graphs, stations and "
            "job lists in files are for the command line.",
            Place(str(texts[0])),
        )
    return None


def _table_names() -> dict[str, str]:
    paths = [path for path, column in paths_of(CaseFile).items() if column.value_type.rows]
    short = {squashed(path.rpartition(".")[2]): path for path in reversed(paths)}
    return short | {squashed(path): path for path in paths}


def _by_table(names: Sequence[str], folder: Path, problems: Problems) -> dict[str, str]:
    """Each table's file, going by the file's name."""
    tables: dict[str, str] = {}
    unknown = []
    for name in names:
        path, known = PurePosixPath(name), _table_names()
        words = re.findall(r"[a-z]+", path.stem.lower())
        named = {known.get(word) or _ALSO_CALLED.get(word) for word in words} - {None}
        table = known.get(squashed(path.stem)) or (named.pop() if len(named) == 1 else None)
        # A folder may hold reports and other archives too, so those count only if named or alone.
        wanted = (table or len(names) == 1) and path.suffix.lower() != ".zip"
        if path.suffix.lower() not in _TABLES and not (wanted and holds_workbook(folder / path)):
            problems.warn("This is no table and no case, and is not read.", Place(name))
        elif table is None:
            unknown.append(name)
        elif tables.setdefault(table, name) != name:
            raise InputError(f"Both {tables[table]} and {name} seem to hold the {table}. Keep one.")
    if len(unknown) == 1 and "assets" not in tables:
        tables["assets"] = unknown.pop()
        problems.warn("This is read as the assets, since no file has that name.", Place(tables["assets"]))
    if unknown:
        advice = "Which table is this? Call it assets, tasks, repairs or policies, or leave it out."
        raise InputError(Problem(advice, Place(name)) for name in unknown)
    if not tables:
        raise InputError(
            f"The page cannot read {some_of(names)}. It takes a workbook, CSV files, or a YAML file with the "
            "files that it names. Unpack a zip file first."
        )
    return tables
