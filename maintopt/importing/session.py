"""One import, for any front: files in, a draft to correct as often as needed, and then the case's files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from maintopt.errors import InputError, Place, Problem, some_of
from maintopt.importing.assembling import Assembly
from maintopt.importing.draft import MEANINGS, ROLES, Corrections, Draft, TableGuess
from maintopt.importing.earlier import CASE, RECORD, Earlier, record
from maintopt.importing.guessing.columns import Guesser, missing
from maintopt.importing.interview import Interview
from maintopt.importing.listings import Listing, read_listings
from maintopt.importing.views import View
from maintopt.importing.writing.commented_yaml import Tree, yaml_text
from maintopt.importing.writing.merging import Merge, with_own_comments
from maintopt.tabular.read.source.several_files import files_of

_OPENING = (
    "This case reads your own files, and never changes them. Each guess stands beside its reason. Edit any "
    "of them: your edits are kept when you import next month's export into this folder."
)


@dataclass(frozen=True)
class _Drafted:
    given: Corrections
    draft: Draft
    tables: dict[Listing, TableGuess]
    tree: Tree = field(default_factory=dict)
    merged: Tree = field(default_factory=dict)  # with the user's edits of an earlier import


class Import:
    """Reads the files once. If `folder` holds an earlier import, they replace its files of the same role.

    Given `within`, no file outside that folder is read.
    """

    def __init__(self, files: Sequence[Path], folder: Path, *, within: Path | None = None) -> None:
        self.folder, self._within = folder, within
        self._earlier = Earlier.within(folder)
        paths = list({path.resolve(): path for path in files}.values())
        self._listings = read_listings(paths, within)
        self._guesser = Guesser(self._listings)
        if self._earlier:
            self._listings += self._still_needed(self._earlier)

    @property
    def inputs(self) -> list[Path]:
        return list(dict.fromkeys(listing.path for listing in self._listings))

    def tables(self, corrections: Corrections | None = None) -> Draft:
        """The first step alone, which is quick: a draft with only its tables, and what they lack."""
        return self._tables(corrections or Corrections()).draft

    def draft(self, corrections: Corrections | None = None) -> Draft:
        """Raises InputError for a correction that cannot be taken."""
        return self._drafted(corrections or Corrections()).draft

    def files(self, corrections: Corrections | None = None) -> dict[str, bytes]:
        """By name, to be saved in the folder."""
        return self.finished(corrections)[1]

    def finished(self, corrections: Corrections | None = None) -> tuple[Draft, dict[str, bytes]]:
        done, earlier = self._drafted(corrections or Corrections()), self._earlier
        if done.draft.missing:
            raise InputError(map(Problem, done.draft.missing))
        opening = "\n".join([_OPENING, *_account(done.draft)])
        text = written = yaml_text(done.tree, opening)
        if earlier:
            text = with_own_comments(earlier.saved.written, earlier.text, yaml_text(done.merged, opening))
        kept = record(done.draft, done.tables, done.given, written, self.folder)
        return done.draft, {CASE: text.encode(), RECORD: kept}

    def _still_needed(self, earlier: Earlier) -> list[Listing]:
        """The earlier tables of the roles that no new file has."""
        roles = {
            like.role if (like := earlier.table_like(each, self.folder)) else self._guesser.role(each)[0]
            for each in self._listings
        }
        wanted = [table for table in earlier.tables if table.role not in (*roles, "unused")]
        held: dict[tuple[Path, str | None], None] = {}
        for table in wanted:
            try:
                paths = files_of([table.file], self.folder, None, self._within)
            except InputError:
                message = (
                    f"The {ROLES[table.role]} of the earlier import, {table.file}, is not there. Give it too."
                )
                raise InputError(message, Place(str(self.folder))) from None
            held |= dict.fromkeys((path, table.sheet) for path in paths)
        found = read_listings(list(dict.fromkeys(path for path, _ in held)), self._within)
        return [listing for listing in found if (listing.path, listing.sheet) in held]

    def _tables(self, given: Corrections) -> _Drafted:
        if self._earlier:
            given = self._earlier.beneath(given, self._listings, self.folder)
        tables = self._guesser.tables(given)
        draft = Draft(tuple(tables.values()), tuple(missing(list(tables.values()))))
        return _Drafted(given, draft, tables)

    def _drafted(self, corrections: Corrections) -> _Drafted:
        first = self._tables(corrections)
        if first.draft.missing:
            return first
        given, draft, tables = first.given, first.draft, first.tables
        interview = Interview(given)
        for listing, table in tables.items():
            if table.role != "unused":
                interview.notes += map(str, listing.table.warnings[:5])
        views = (View.of(role, tables) for role in ("equipment", "pms", "orders", "readings"))
        assembly = Assembly(next(views), next(views), next(views), next(views), self.folder, interview)
        tree: Tree = {"format": "1", **assembly.tree()}
        draft = replace(
            draft,
            questions=tuple(interview.questions),
            groups=tuple(assembly.modes.groups),
            pms=tuple(assembly.guesses.values()),
            notes=tuple(interview.notes),
        )
        if not (earlier := self._earlier):
            return _Drafted(given, draft, tables, tree)
        merge, news = Merge(), list(earlier.news(draft, self._listings, self.folder))
        merged = merge.of(earlier.base, earlier.edited, tree)
        assert isinstance(merged, dict)
        if merge.clashes:
            news.append(
                f"Your edit in {CASE} holds, and not what is shown here: {some_of(merge.clashes, 12)}."
            )
        return _Drafted(given, replace(draft, news=tuple(news)), tables, tree, merged)


def _account(draft: Draft) -> list[str]:
    """The guesses that have no line of their own in the case."""
    lines = []
    for table in draft.tables:
        lines += ["", f"{table.key}: {ROLES[table.role]}. {table.reason}"]
        lines += [
            f'- "{column.key}" is the {MEANINGS[table.role][column.meaning]}. {column.reason}'
            for column in table.columns
            if column.meaning and column.confidence in ("medium", "low")
        ]
    return [*lines, *[""] * bool(draft.notes), *(f"- {note}" for note in draft.notes)]
