"""What an earlier import left in the folder: its files, its mapping, and the user's edits since."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from maintopt.errors import InputError, Place, Problems, some_of
from maintopt.importing.draft import MEANINGS, Corrections, Draft, PmCorrection, Role, TableGuess
from maintopt.importing.guessing.log import HISTORY_KEYS, NEITHER
from maintopt.importing.listings import Listing
from maintopt.importing.writing.commented_yaml import Node, Tree
from maintopt.importing.writing.sources import path_from
from maintopt.tabular.formats.decoding import decode
from maintopt.tabular.formats.files import read_bytes
from maintopt.tabular.formats.yaml_text import parse_yaml
from maintopt.tabular.read.headers import squashed
from maintopt.tabular.schema.fields import split_cell
from maintopt.tabular.schema.sources import Advice

CASE, RECORD = "case.yaml", "import.json"
_STANDING = ("reading", "work types", "statuses", "modes")  # topics whose defaults, once taken, stay
_TABLES: Mapping[Role, str] = {
    "equipment": "assets",
    "pms": "routines",
    "orders": "orders",
    "readings": "readings",
}
_MEANING_OF: Mapping[Role, Mapping[str, str]] = {
    "equipment": {"id": "asset", "type": "type", "department": "department", "importance": "criticality"},
    "pms": {"name": "text", "applies_to": "asset", "current_interval": "frequency"}
    | {each: each for each in ("duration", "cost", "crew", "trade", "last_done")},
    "orders": {"order": "number", "duration": "downtime", "mode": "component", "labour_hours": "labour"}
    | {each: each for each in ("asset", "kind", "text", "start", "end", "cost")},
    "readings": {"asset": "asset", "date": "start", "reading": "reading"},
}


@dataclass(frozen=True)
class SavedTable:
    file: str  # from the folder
    sheet: str | None
    role: Role
    columns: dict[str, str]


@dataclass(frozen=True)
class Saved:
    """The content of import.json."""

    format: int = 1
    tables: tuple[SavedTable, ...] = ()
    corrections: Corrections = field(default_factory=Corrections)  # without roles and columns
    questions: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    actions: dict[str, str] = field(default_factory=dict)
    written: str = ""  # case.yaml before any edit


def record(
    draft: Draft, tables: Mapping[Listing, TableGuess], given: Corrections, written: str, folder: Path
) -> bytes:
    taken = {each.key: each.answer for each in draft.questions if each.topic in _STANDING}
    saved = Saved(
        tables=tuple(
            SavedTable(
                path_from(folder, listing.path),
                listing.sheet,
                table.role,
                {column.key: column.meaning for column in table.columns},
            )
            for listing, table in tables.items()
        ),
        corrections=Corrections(answers=given.answers | taken, groups=given.groups, pms=given.pms),
        questions=tuple(each.key for each in draft.questions),
        members=tuple(member for group in draft.groups for member in group.members),
        actions={pm.key: pm.action for pm in draft.pms},
        written=written,
    )
    return (json.dumps(asdict(saved), ensure_ascii=False, indent=1) + "\n").encode()


def _tree(text: str, place: Place) -> Tree:
    def plain(node: object) -> Node:
        if isinstance(node, Mapping):
            return {str(key): plain(value) for key, value in node.items()}
        if isinstance(node, list):
            return list(map(plain, node))
        return None if node is None else str(node)

    problems = Problems()
    tree = plain(parse_yaml(text, place, problems))
    problems.raise_errors()
    if not isinstance(tree, dict):
        raise InputError("This holds no case. Remove it, and import again.", place)
    return tree


def _sources(tree: Tree, role: Role) -> list[Tree]:
    section = tree.get("history") if role in ("orders", "readings") else tree
    table = section.get(_TABLES[role]) if isinstance(section, dict) else None
    return [each for each in (table if isinstance(table, list) else [table]) if isinstance(each, dict)]


def _work_types(tree: Tree) -> dict[str, str]:
    history = tree.get("history")
    lists = (
        {sort: history.get(key) for sort, key in HISTORY_KEYS.items()} if isinstance(history, dict) else {}
    )
    return {
        str(kind): sort
        for sort, kinds in reversed(lists.items())
        for kind in (kinds if isinstance(kinds, list) else split_cell(str(kinds or ""), names=True))
    }


def _actions(tree: Tree) -> dict[str, str]:
    values = next((source.get("values") for source in _sources(tree, "pms")), None)
    actions = values.get("action") if isinstance(values, dict) else None
    return {text: str(action) for text, action in actions.items()} if isinstance(actions, dict) else {}


@dataclass(frozen=True)
class Earlier:
    saved: Saved
    text: str  # case.yaml as it now stands
    base: Tree
    edited: Tree

    @classmethod
    def within(cls, folder: Path) -> Earlier | None:
        case, kept = folder / CASE, folder / RECORD
        if taken := [name for name in ("case.yml", "case.xlsx") if (folder / name).exists()]:
            raise InputError(f"It already holds {taken[0]}. Name a new folder.", Place(str(folder)))
        if not case.exists():
            return None
        if not kept.exists():
            message = f"It holds a {CASE} with no {RECORD}, so no import wrote it. Name a new folder."
            raise InputError(message, Place(str(folder)))
        try:
            saved = TypeAdapter(Saved).validate_json(read_bytes(kept, str(kept)))
        except ValidationError:
            raise InputError("The file is damaged. Import into a new folder.", Place(str(kept))) from None
        text = decode(read_bytes(case, str(case)), Place(str(case)), Problems(), None, Advice())
        return cls(saved, text, _tree(saved.written, Place(str(kept))), _tree(text, Place(str(case))))

    @property
    def tables(self) -> list[SavedTable]:
        """With the files and columns that the user has since named in the case."""
        tables = list(self.saved.tables)
        for role, meanings in _MEANING_OF.items():
            own = [at for at, table in enumerate(tables) if table.role == role]
            for at, was, now in zip(
                own, _sources(self.base, role), _sources(self.edited, role), strict=False
            ):
                columns, old, new = dict(tables[at].columns), was.get("columns"), now.get("columns")
                for ours, meaning in (
                    meanings.items() if isinstance(old, dict) and isinstance(new, dict) else ()
                ):
                    assert isinstance(old, dict) and isinstance(new, dict)
                    if (theirs := new.get(ours)) != old.get(ours) and isinstance(theirs, str | None):
                        if theirs and columns.get(theirs) not in (None, "", meaning):
                            continue  # one column feeds two of ours, which the merge carries
                        columns = {key: "" if held == meaning else held for key, held in columns.items()}
                        columns |= {theirs: meaning} if theirs else {}
                file = now.get("file")
                tables[at] = replace(
                    tables[at], columns=columns, file=file if isinstance(file, str) else tables[at].file
                )
        return tables

    @property
    def said(self) -> Corrections:
        """The earlier corrections, and those edits of the case on which further guesses rest."""
        old = self.saved.corrections
        answers, pms = dict(old.answers), dict(old.pms)
        was, now = (_work_types(tree) for tree in (self.base, self.edited))
        answers |= {
            f"work type {kind}": now.get(kind, NEITHER)
            for kind in was | now
            if was.get(kind) != now.get(kind)
        }
        was, now = (_actions(tree) for tree in (self.base, self.edited))
        for text in (text for text, action in now.items() if action == "keep" != was.get(text, "keep")):
            pms[text] = replace(pms.get(text, PmCorrection()), action="keep")
        return replace(old, answers=answers, pms=pms)

    def table_like(self, listing: Listing, folder: Path) -> SavedTable | None:
        """The earlier table whose columns this one has. A file that is the same is tried first."""
        path = path_from(folder, listing.path)
        own = {squashed(column.key) for column in listing.columns}
        for table in sorted(self.tables, key=lambda each: (each.file, each.sheet) != (path, listing.sheet)):
            theirs = {*map(squashed, table.columns)}
            if len(own & theirs) >= 0.7 * len(own | theirs) or (table.file, table.sheet) == (
                path,
                listing.sheet,
            ):
                return table
        return None

    def beneath(self, given: Corrections, listings: Sequence[Listing], folder: Path) -> Corrections:
        """`given`, over all that was settled then."""
        old, roles, columns = self.said, dict(given.roles), dict(given.columns)
        for listing in listings:
            table = self.table_like(listing, folder)
            if table and roles.setdefault(listing.key, table.role) == table.role:
                meanings, now = (
                    {squashed(key): each for key, each in table.columns.items()},
                    columns.get(listing.key, {}),
                )
                kept = {
                    column.key: meanings[squashed(column.key)]
                    for column in listing.columns
                    if squashed(column.key) in meanings
                }
                columns[listing.key] = {k: "" if m in now.values() else m for k, m in kept.items()} | now
        return Corrections(
            roles, columns, old.answers | given.answers, old.groups | given.groups, old.pms | given.pms
        )

    def news(self, draft: Draft, listings: Sequence[Listing], folder: Path) -> Iterator[str]:
        saved = self.saved
        for listing, table in zip(listings, draft.tables, strict=True):
            if (old := self.table_like(listing, folder)) and old.role == table.role:
                held = {column.meaning for column in table.columns}
                for key, meaning in old.columns.items():
                    if meaning and meaning not in held and not listing.has_headers_of([key]):
                        yield f'{table.key} no longer has "{key}", its {MEANINGS[table.role][meaning]}.'
        for question in (each for each in draft.questions if each.key not in saved.questions):
            yield f"New: {question.text} Taken as: {question.answer or 'no answer'}."
        members = set(saved.members)
        if new := [f'"{m}" ({g.name})' for g in draft.groups for m in g.members if m not in members]:
            yield f"New among the failure modes: {some_of(new, 12)}."
        if new := [f'"{pm.key}" ({pm.action})' for pm in draft.pms if pm.key not in saved.actions]:
            yield f"New PM texts: {some_of(new, 12)}."
        if new := [
            f'"{pm.key}" ({pm.action})'
            for pm in draft.pms
            if saved.actions.get(pm.key, pm.action) != pm.action and pm.confidence != "given"
        ]:
            yield f"Guessed anew, unless you have edited them: {some_of(new, 12)}."
        if gone := saved.actions.keys() - {pm.key for pm in draft.pms}:
            yield f"No longer in the PM list: {some_of(sorted(gone), 12)}."
