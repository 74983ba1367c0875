"""A table of the case as sources, which read the planner's files unedited."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from maintopt.errors import some_of
from maintopt.importing.listings import PLACEHOLDERS
from maintopt.importing.views import Part, View
from maintopt.importing.writing.commented_yaml import Node, Noted, Tree
from maintopt.tabular.read import headers
from maintopt.tabular.read.source.filtering import identity
from maintopt.tabular.schema.fields import Record
from maintopt.tabular.schema.introspection import columns_of
from maintopt.tabular.schema.wildcards import literal

ANY = "*"


class Entries:
    """One of a source's `values`. Of two entries that a reader would take for one, the first holds."""

    def __init__(self) -> None:
        self.tree: Tree = {}
        self._held: set[object] = set()

    def __bool__(self) -> bool:
        return bool(self.tree)

    def pattern(self, theirs: str, ours: Node, note: str = "") -> Entries:
        if (known := identity(theirs, "")) not in self._held:
            self._held.add(known)
            self.tree[" ".join(theirs.split())] = Noted(ours, note) if note else ours
        return self

    def exact(self, theirs: str, ours: Node, note: str = "") -> Entries:
        return self.pattern(literal(theirs), ours, note)


@dataclass
class Recipe:
    """A source, with meanings in place of their headers."""

    view: View
    model: type[Record]
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    values: dict[str, Entries] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    defaults: Tree = field(default_factory=dict)
    skip: list[tuple[Mapping[str, Sequence[str]], str]] = field(default_factory=list)  # each with its reason
    settings: Tree = field(default_factory=dict)

    def take(self, ours: str, *meanings: str, values: Entries | None = None) -> None:
        if meanings[0] in self.view:
            self.columns[ours] = meanings
            if values:
                self.values[ours] = values

    def sources(self, folder: Path) -> list[Node]:
        return [self._source(part, folder) for part in self.view.parts]

    def _source(self, part: Part, folder: Path) -> Tree:
        listing = part.listing
        theirs = {
            ours: [column for meaning in meanings for column in part.columns.get(meaning, ())]
            for ours, meanings in self.columns.items()
        }
        theirs = {ours: own for ours, own in theirs.items() if own}
        columns: Tree = {}
        units: Tree = {ours: unit for ours, unit in self.units.items() if ours in theirs}
        for ours, own in theirs.items():
            value_type = columns_of(self.model)[ours].value_type
            # A date in brackets is joined with no time of day unasked.
            several = own[1:] or (value_type.is_moment and any(each.clocks > 0.6 for each in listing.columns))
            columns[ours] = [each.key for each in own] if several else own[0].key
            try:
                headers.factor(headers.unit_in(own[0].header), value_type.cell_type)
            except ValueError:  # as in "Cost (actual)"
                units.setdefault(ours, "h" if value_type.measure == "time" else "-")
        used = [column for own in theirs.values() for column in own]
        for column in listing.columns:
            meant = headers.meaning(column.header, self.model) if column.header else None
            if meant and meant.key in self.model.descriptive:
                if meant.key not in columns and column not in used:
                    columns[meant.key] = column.key
                    used.append(column)
            elif meant and not meant.rank and meant.key not in columns:
                columns[meant.key] = None  # it would be read by its name
        rules: list[Node] = [
            Noted({part.columns[meaning][0].key: list(values) for meaning, values in rule.items()}, reason)
            for rule, reason in self.skip
            if rule.keys() <= part.columns.keys()
        ]
        figures = [
            column
            for ours, own in theirs.items()
            for column in own
            if columns_of(self.model)[ours].value_type.measure in ("time", "money", "date", "number")
        ]
        empty = {
            cell for column in figures for cell in set(column.cells) if str(cell).casefold() in PLACEHOLDERS
        }
        filters = [
            part.columns[meaning][0] for rule, _ in self.skip for meaning in rule.keys() & part.columns
        ]
        known = [*used, *filters, *(column for own in part.columns.values() for column in own)]
        unread = [each.key for each in listing.columns if each not in known]
        source: Tree = {
            "file": path_from(folder, listing.path),
            "sheet": listing.sheet,
            "header": None if listing.headed else "false",
            "fill_down": [part.columns[each][0].key for each in self.view.filled_down & part.columns.keys()],
            "empty": [*sorted(map(str, empty))],
            **self.settings,
            "columns": Noted(columns, f"Not read: {some_of(unread, 60)}.") if unread else columns,
            "units": units,
            "defaults": self.defaults,
            "skip": rules,
            "values": {ours: entries.tree for ours, entries in self.values.items() if ours in theirs},
        }
        return {key: value for key, value in source.items() if value}


def table(sources: Sequence[Node]) -> Node:
    return list(sources) if sources[1:] else sources[0]


def path_from(folder: Path, path: Path) -> str:
    """Relative, so that the two can be moved together; but not where they share no folder but the root."""
    folder, path = folder.resolve(), path.parent.resolve() / path.name
    near = folder.parts[:2] == path.parts[:2]
    return (Path(os.path.relpath(path, folder)) if near else path).as_posix()
