"""A planner's uploaded exports: telling them from a case, their guesses, and next month's files.

The browser keeps the files and the corrections. What is kept here only spares reading them again.
"""

from __future__ import annotations

import io
import threading
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path, PurePosixPath

from pydantic import BaseModel

from maintopt import progress
from maintopt.case.history.file import HistoryFile
from maintopt.case.register.schema import CaseFile
from maintopt.errors import InputError, Place, Problems, some_of
from maintopt.importing.draft import MEANINGS, REPEATABLE, ROLES, Corrections, Draft
from maintopt.importing.earlier import CASE, RECORD, Earlier
from maintopt.importing.session import Import
from maintopt.tabular.formats.yaml_text import parse_yaml
from maintopt.tabular.read.loading import Loaded, load_data
from maintopt.web.drafts import stem_of
from maintopt.web.folders import Folders
from maintopt.web.jobs import Answer, Gone, Recent, listed, waiting_for
from maintopt.web.opening import holds_table

KEPT_IMPORTS = 3
PICK_LISTS = {"roles": ROLES, "meanings": MEANINGS, "repeatable": sorted(REPEATABLE)}


class Plant(BaseModel):
    title: str
    folder: str  # its token
    names: list[str]  # of the files that are newer than the folder's earlier import, if it has one
    corrections: Corrections = Corrections()


@dataclass
class _Session:
    root: Path
    engine: Import
    lock: threading.Lock = field(default_factory=threading.Lock)

    def name_of(self, path: Path) -> str:
        return path.resolve().relative_to(self.root.resolve()).as_posix()

    def earlier(self) -> list[Path]:
        return [path for name in (CASE, RECORD) if (path := self.engine.folder / name).exists()]


class Imports:
    def __init__(self, folders: Folders) -> None:
        self._folders = folders
        self._sessions = Recent[_Session]()

    def open(self, token: str) -> Answer:
        """An upload, which may hold the case of an earlier import."""
        root = self._root(token)
        paths = _files_in(root)
        earlier = Earlier.within(home := _home(root))
        known = {(home / table.file).resolve() for table in earlier.tables} if earlier else set()
        tables = [path for path in paths if holds_table(path)]
        if not tables and not earlier:
            given = some_of(path.name for path in paths)
            raise InputError(
                f"The page cannot read {given}. It takes workbooks and CSV files. Unpack a zip file."
            )
        names = [path.relative_to(root).as_posix() for path in tables if path.resolve() not in known]
        title = PurePosixPath(paths[0].relative_to(root)).parent.name or "My plant"
        return self._opened(Plant(title=title, folder=token, names=names))

    def holds_pms_or_orders(self, token: str) -> bool:
        root = self._root(token)
        names = [path.relative_to(root).as_posix() for path in _files_in(root) if holds_table(path)]
        try:
            with self._session(Plant(title="", folder=token, names=names)) as session:
                tables = session.engine.tables().tables
        except InputError:
            return False
        needs = {"pms": {"frequency"}, "orders": {"start", "end"}}
        meanings = [(table.role, {column.meaning for column in table.columns}) for table in tables]
        return any("asset" in held and held & needs.get(role, set()) for role, held in meanings)

    def guesses(self, plant: Plant) -> Answer:
        """The tables come even with problems, since a wrong column may be their cause."""
        with self._session(plant) as session:
            try:
                return {"guesses": asdict(session.engine.draft(plant.corrections))}
            except InputError as error:
                tables = session.engine.tables(plant.corrections)
                return {"guesses": asdict(tables), "problems": listed(error.problems)}

    def add(self, plant: Plant, token: str) -> Answer:
        """Files that replace those of their role, or fill a role that had none."""
        source = self._root(token)
        if unread := [path.name for path in _files_in(source) if not holds_table(path)]:
            raise InputError(f"The page cannot read {some_of(unread)}. It takes workbooks and CSV files.")
        with self._session(plant) as old:
            before = old.engine.tables(plant.corrections)
            settled = {} if before.missing else old.engine.files(plant.corrections)
        home = PurePosixPath(old.name_of(old.engine.folder))
        added = {str(home / path.name): path.read_bytes() for path in _files_in(source)}
        held = {old.name_of(path): path.read_bytes() for path in (*old.engine.inputs, *old.earlier())}
        if settled:
            written = {str(home / name): content for name, content in settled.items()}
            newer = Plant(title=plant.title, folder=self._upload(held | added | written), names=list(added))
            with self._session(newer) as new:
                after = new.engine.tables()
            if replaced := _replaced(before, after, {PurePosixPath(name).name for name in added}):
                texts = {name: content.decode() for name, content in written.items()}
                told = {"replaced": replaced, "shrunk": _shrunk(before, after)}
                return self._opened(newer) | {"written": texts} | told
        corrections = _without(plant.corrections, {PurePosixPath(name).name for name in added})
        names = list(dict.fromkeys([*plant.names, *added]))
        joined = Plant(
            title=plant.title, folder=self._upload(held | added), names=names, corrections=corrections
        )
        return self._opened(joined)

    def loaded(self, plant: Plant, problems: Problems) -> Loaded[CaseFile] | Loaded[HistoryFile]:
        """The case, or the history if there is no PM list."""
        with self._session(plant) as session:
            draft, files = session.engine.finished(plant.corrections)
        tree = parse_yaml(files[CASE].decode(), Place(CASE), problems)
        assert isinstance(tree, Mapping)
        tree, base = {"name": plant.title, **tree}, session.engine.folder
        if draft.has_pms:
            return load_data(tree, CaseFile, base=base, problems=problems, within=session.root)
        return load_data(tree, HistoryFile, base=base, within=session.root)

    def packed(self, plant: Plant) -> tuple[str, bytes]:
        """The case beside the files that it reads."""
        with self._session(plant) as session:
            files = session.engine.files(plant.corrections)
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in files.items():
                archive.writestr(session.name_of(session.engine.folder / name), content)
            for path in session.engine.inputs:
                archive.writestr(session.name_of(path), path.read_bytes())
        return f"{stem_of(plant.title)}.zip", packed.getvalue()

    def _opened(self, plant: Plant) -> Answer:
        with self._session(plant) as session:
            held = [session.name_of(path) for path in (*session.engine.inputs, *session.earlier())]
        return (
            plant.model_dump(exclude_none=True)
            | self.guesses(plant)
            | {"held": held, "written": {}, "replaced": ""}
        )

    def _upload(self, files: Mapping[str, bytes]) -> str:
        return self._folders.upload(list(files.items()))

    def _root(self, token: str) -> Path:
        if (root := self._folders.uploaded(token)) is None:
            raise Gone
        return root

    @contextmanager
    def _session(self, plant: Plant) -> Iterator[_Session]:
        root, key = self._root(plant.folder), repr((plant.folder, plant.names))
        if (session := self._sessions.get(key)) is None:
            progress.advance("Reading the files")
            engine = Import([root / name for name in plant.names], _home(root), within=root)
            self._sessions.put(key, session := _Session(root, engine), KEPT_IMPORTS)
        with waiting_for(session.lock):
            yield session


def _files_in(root: Path) -> list[Path]:
    return sorted(path for path in root.rglob("*") if path.is_file())


def _home(root: Path) -> Path:
    """Where the case stands: beside an earlier import's, or else in the folder that holds all the files."""
    if records := sorted(root.rglob(RECORD)):
        return records[0].parent
    while len(inner := list(root.iterdir())) == 1 and inner[0].is_dir():
        root = inner[0]
    return root


def _is_from(key: str, names: set[str]) -> bool:
    return any(key == name or key.startswith(f"{name}, sheet ") for name in names)


def _replaced(before: Draft, after: Draft, added: set[str]) -> str:
    def used(draft: Draft, role: str) -> Sequence[str]:
        return [table.key for table in draft.tables if table.role == role]

    told = []
    for role, title in ROLES.items():
        new = [key for key in used(after, role) if _is_from(key, added)]
        if role != "unused" and new and (old := used(before, role)):
            earlier = "the earlier one" if new == old else some_of(old)
            told.append(f"The {title} is now {some_of(new)}, in place of {earlier}.")
    return " ".join(told)


def _shrunk(before: Draft, after: Draft) -> str:
    """An export of the new month alone would leave the review almost no history."""
    old, new = (
        sum(table.rows for table in each.tables if table.role == "orders") for each in (before, after)
    )
    if new >= old / 2:
        return ""
    return (
        f"The log now has {new:,} rows, and had {old:,}. "
        "If this is only the latest work, export the whole log and drop that instead."
    )


def _without(corrections: Corrections, names: set[str]) -> Corrections:
    """A file of the same name may have other columns."""
    columns = {key: own for key, own in corrections.columns.items() if not _is_from(key, names)}
    return replace(corrections, columns=columns)
