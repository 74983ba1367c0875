"""The combinations of routines' frequencies that a menu offers, and the pricing that finds more of them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from maintopt.arrays import BoolArray, FloatArray, IntArray, spans
from maintopt.errors import Problem
from maintopt.numerics.search import least_by_row
from maintopt.strategy.batches import Batches
from maintopt.strategy.figures import Figures
from maintopt.strategy.kernels.failure_modes.search import Charge, Search, Weights
from maintopt.study.catalogue import Catalogue
from maintopt.study.group_rating import GroupedFigures, GroupRating, in_group
from maintopt.study.plan.owners import tie_keys
from maintopt.study.routines.choices import Family, families_of
from maintopt.study.routines.rows import rows_of
from maintopt.study.rows import StrategyRow
from maintopt.tabular.schema.frequencies import Frequency

_LISTED_TO_PRICE = 50_000  # combinations, over all assets
_FEWEST_LISTED = 16  # for each
_MOST_LINKED = 30_000  # options of linked assets in one lot; none of them can be passed over as dominated
_WORTH_SIFTING = 16

Marks = Callable[[Figures, IntArray], FloatArray]  # all that a plan would rather have less of x points


class Terms(NamedTuple):
    """What a combination is judged by. Arrays have an entry a row."""

    weights: Weights
    floor: FloatArray
    tied: bool
    charge: Charge | None = None


@dataclass(frozen=True)
class _Priced:
    search: Search
    best: IntArray
    least: FloatArray  # by row: no combination scores less
    multiplier: FloatArray
    tie: IntArray | None  # None where no rows are tied
    added: FloatArray  # by tie: the least that sharing one combination adds


class Combinations:
    """A *row* is a unit that has routines, and a *point* one combination of its frequencies."""

    def __init__(self, catalogue: Catalogue, rating: GroupRating) -> None:
        self.case = case = catalogue.case
        self._rating, self.too_many = rating, False  # to list them all
        own = catalogue.with_routines()
        own.sort(
            key=lambda each: (catalogue.units[each[0]].step, each[1].asset.type or "")
        )  # ties stand together
        self.families = families_of(case, [wanted for _, wanted in own])
        self.unit = np.array(
            [own[at][0] for family in self.families for at in family.places.tolist()], dtype=np.int64
        )
        self._units = [catalogue.units[number] for number in self.unit.tolist()]
        self._first = np.cumsum([0, *(len(family.places) for family in self.families)])
        self._family = np.repeat(np.arange(len(self.families)), np.diff(self._first))
        self._copies = np.array([float(len(unit.members)) for unit in self._units])
        numbers: dict[Hashable, int] = {}
        self._kinds = [numbers.setdefault(family.kind, len(numbers)) for family in self.families]
        self.free = any(family.free for family in self.families)
        self._cluster = self._clusters()
        self.linked: BoolArray = np.bincount(self._cluster)[self._cluster] > 1

        self.row, self.label, self.changes = np.zeros((3, 0), dtype=np.int64)
        self.figures = GroupedFigures.unknown(0)
        self._combination: list[bytes] = []
        self._known: set[tuple[int, bytes]] = set()
        self._labels: dict[tuple[int, bytes], int] = {}
        self._sure = [family.sure_choice() for family in self.families]
        self._safest = [self._most_available(number) for number in range(len(self.families))]
        self._latest = list(self._safest)

    def __len__(self) -> int:
        return len(self.row)

    def kinds(self) -> dict[int, int | None]:
        """By place in the register: equal for assets that can share frequencies; None with none to choose."""
        return {
            member: self._kinds[number] if self.families[number].free else None
            for number, unit in zip(self._family.tolist(), self._units, strict=True)
            for member in unit.members
        }

    def crowded_modes(self) -> list[str]:
        """Those that too many routines act on for a table."""
        return [
            f'"{pm_list.modes[mode].name}" on {wanted.asset.id}'
            for family in self.families
            for wanted, pm_list in zip(family.wanted, family.pm_lists, strict=True)
            for mode, table in enumerate(family.tables.amounts)
            if table is None
        ]

    def warnings(self) -> Iterator[Problem]:
        kinds = defaultdict(set)
        for place, kind in self.kinds().items() if self.case.file.plan.same_by_type else ():
            kinds[self.case.file.assets[place].type].add(kind)
        for name in (name for name, own in kinds.items() if name and len(own - {None}) > 1):
            yield Problem(
                f'The assets of type "{name}" differ in their routines or in the frequencies open to them. '
                "Only those that are alike get the same frequencies. Give them one PM list, or split it.",
                self.case.file.plan.place("same_by_type"),
            )

    def _clusters(self) -> IntArray:
        """Rows that a type or a cost of changing may hold to one combination."""
        nodes: dict[Hashable, int] = {}
        edges, ties = [], tie_keys(self.case)
        for row, (number, unit) in enumerate(zip(self._family.tolist(), self._units, strict=True)):
            keys: list[Hashable] = list(unit.members) if self.families[number].free else []
            if keys and (tie := ties[unit.members[0]]):
                keys.append((tie, self._kinds[number]))
            edges += [(row, len(self.unit) + nodes.setdefault(key, len(nodes))) for key in keys]
        if not edges:
            return np.arange(len(self.unit))
        from scipy.sparse.csgraph import connected_components

        size, ends = len(self.unit) + len(nodes), np.array(edges, dtype=np.int64).reshape(-1, 2).T
        graph = sparse.coo_array((np.ones(len(edges)), tuple(ends)), shape=(size, size))
        return np.array(connected_components(graph, directed=False)[1][: len(self.unit)], dtype=np.int64)

    def _own(self, number: int) -> slice:
        return slice(self._first[number], self._first[number + 1])

    def _in_group(self, number: int, rows: IntArray, combinations: IntArray) -> FloatArray:
        """The unavailability by which a group whose members are tested together counts each."""
        family, each = self.families[number], np.arange(len(rows))
        assets = [family.wanted[row].asset for row in rows.tolist()]
        batches = self._rating.batches(Batches([family.tables.kernel(rows, combinations)], [each]), assets)
        return in_group(batches.brief(each, np.full(len(rows), np.inf)))

    def _figures(self, number: int, rows: IntArray, combinations: IntArray) -> GroupedFigures:
        tables = self.families[number].tables
        figures = tables.assets.figures(rows, tables.totals(rows, combinations))
        linked = self._rating.linked and len(rows)
        return GroupedFigures.of(
            figures, self._in_group(number, rows, combinations) if linked else figures.down
        )

    def _most_available(self, number: int) -> IntArray:
        family, rows = self.families[number], len(self._sure[number])
        search = Search(family.tables, Weights.of(rows, down=1.0), np.ones(rows), family.today)
        return search.best(self._sure[number], _FEWEST_LISTED)[0] if family.free else self._sure[number]

    def offer_first(self) -> None:
        """Today's combination, and the most available one, which meets a floor if any does."""
        for number, family in enumerate(self.families):
            for combinations in (family.today, self._safest[number]):
                self._offer(number, np.arange(len(combinations)), combinations)

    def offer_frequencies(self, wanted: Iterable[tuple[int, Sequence[Frequency | None]]]) -> IntArray:
        """Add these frequencies to these rows where they are allowed, and give their points."""
        by_family, keys = defaultdict(list), set()
        for row, frequencies in wanted:
            own = row - self._first[number := self._family[row]]
            pairs = list(zip(self.families[number].choices[own], frequencies, strict=True))
            if all(frequency in each.frequencies for each, frequency in pairs):
                combination = [each.frequencies.index(frequency) for each, frequency in pairs]
                by_family[number].append([own, *combination])
                keys.add((row, np.array(combination, dtype=np.int16).tobytes()))
        for number, listed in by_family.items():
            self._offer(number, np.array(listed)[:, 0], np.array(listed)[:, 1:])
        return np.flatnonzero([key in keys for key in zip(self.row.tolist(), self._combination, strict=True)])

    def offer_best(self, terms: Terms) -> float:
        """Add each row's best combination. Returns a bound on the total score of any choice."""
        bound = 0.0
        for number in range(len(self.families)):
            priced = self._price(number, terms)
            self._offer(number, priced.search.rows, priced.best)
            bound += priced.least @ self._copies[self._own(number)] + priced.added.sum()
        return float(bound)

    def offer_close(self, terms: Terms, marks: Marks, room: float, most: int) -> float:
        """Add the combinations that lift that total by less than `room`, of about `most` listed.

        Returns the least that is added by any combination that was not listed.
        """
        reach, endless = np.inf, room == np.inf
        for number, family in enumerate(self.families):
            if not family.free:
                continue
            priced, own = self._price(number, terms), self._own(number)
            search, size = priced.search, min(most, _MOST_LINKED) if self.linked[own].any() else most
            size = max(size // len(self.unit), _FEWEST_LISTED)
            if priced.tie is None:
                level = np.maximum(priced.least, -1e300) + (0 if endless else room)
                listed = search.under(level, priced.multiplier, size, endless=endless)
                reach = min(reach, (listed.least_left - priced.least).min())
            else:
                copies, rooms = self._copies[own], priced.added + room
                listed = search.under_together(
                    priced.tie, copies, priced.least, rooms, priced.multiplier, size
                )
                reach = min(reach, (listed.least_left - priced.added).min())
            score, figures, _ = search.judged(listed.row, listed.combination)
            kept = (score < np.inf) & (figures.down <= search.most_down[listed.row])
            if priced.tie is None:
                kept &= score <= priced.least[listed.row] + room
            rows, combinations = listed.row[kept], listed.combination[kept]
            changes = (combinations != family.today[rows]).sum(axis=1)
            kept = undominated(
                rows,
                marks(self._figures(number, rows, combinations), own.start + rows),
                changes,
                self.linked[own],
            )
            self._offer(number, rows[kept], combinations[kept])
        self.too_many = bool(reach < room * (1 - 1e-4))
        return max(float(reach), 0.0)

    def _price(self, number: int, terms: Terms) -> _Priced:
        family, own, charge = self.families[number], self._own(number), terms.charge
        shifted = charge and (lambda rows, down: charge(rows + own.start, down))
        most_down = (1 - terms.floor[own]) * (1 + 1e-10) + 2e-16
        counted = partial(self._in_group, number) if self._rating.linked else None
        search = Search(family.tables, terms.weights[own], most_down, family.today, shifted, counted)
        rows, nothing, start = search.rows, np.zeros(len(most_down)), self._safest[number]
        if not family.free:
            return _Priced(search, start, search.score(rows, start), nothing, None, nothing)
        start = np.where(
            (search.score(rows, self._latest[number]) < np.inf)[:, None], self._latest[number], start
        )
        most = max(min(_LISTED_TO_PRICE // len(self.unit), 4096), _FEWEST_LISTED)
        best, least, multiplier = search.best(start, most)
        self._latest[number] = best
        units = self._units[own]
        parted = [
            not one.asset.type or (one.step, one.asset.type) != (other.step, other.asset.type)
            for one, other in pairwise(units)
        ]
        if not terms.tied or all(parted) or not np.isfinite(least).all():
            return _Priced(search, best, least, multiplier, None, nothing)
        tie, copies = np.cumsum([0, *parted]), self._copies[own]
        first = np.searchsorted(tie, np.arange(tie[-1] + 1))
        best = best[first][tie]
        added = np.add.reduceat(copies * (search.score(rows, best) - least), first)
        for size in (2, most):
            listed = search.under_together(tie, copies, least, added, multiplier, size)
            begins = np.flatnonzero(np.isin(listed.row, first))
            each = copies[listed.row] * (search.score(listed.row, listed.combination) - least[listed.row])
            at, lowest = least_by_row(tie[listed.row[begins]], np.add.reduceat(each, begins), len(first))
            better = (lowest < added * (1 - 1e-9))[tie]
            best[better], added = listed.combination[begins[at[tie[better]]]], np.minimum(added, lowest)
        return _Priced(search, best, least, multiplier, tie, np.minimum(added, listed.least_left))

    def _offer(self, number: int, rows: IntArray, combinations: IntArray) -> None:
        """To these rows of a family, and to all that are linked to them."""
        linked, first = self.linked[self._first[number] + rows], self._first[number]
        self._add(number, rows[~linked], combinations[~linked])
        free = combinations[linked][:, self.families[number].free]
        shared = np.unique(np.c_[self._cluster[first + rows[linked]], free], axis=0)
        reached = np.flatnonzero(np.isin(self._cluster, shared[:, 0]))
        for other in np.unique(self._family[reached]).tolist():
            members = reached[self._family[reached] == other]
            begin, end = (
                np.searchsorted(shared[:, 0], self._cluster[members], side) for side in ("left", "right")
            )
            own = np.repeat(members - self._first[other], end - begin)
            theirs = self._sure[other][own]
            theirs[:, self.families[other].free] = shared[spans(begin, end - begin), 1:]
            self._add(other, own, theirs)

    def _add(self, number: int, rows: IntArray, combinations: IntArray) -> None:
        family, first, combinations = (
            self.families[number],
            self._first[number],
            combinations.astype(np.int16),
        )
        new = []
        for at, key in enumerate(
            zip((first + rows).tolist(), map(np.ndarray.tobytes, combinations), strict=True)
        ):
            if key not in self._known:
                self._known.add(key)
                new.append(at)
        if not new:
            return
        rows, combinations = rows[new], combinations[new]
        figures = self._figures(number, rows, combinations)
        allowed = ~np.isnan(figures.down)
        rows, combinations = rows[allowed], combinations[allowed]
        keys = ((self._kinds[number], own.tobytes()) for own in combinations[:, family.free])
        labels = np.array([self._labels.setdefault(key, len(self._labels)) for key in keys], dtype=np.int64)
        self.row, self.label = np.append(self.row, first + rows), np.append(self.label, labels)
        self.changes = np.append(self.changes, (combinations != family.today[rows]).sum(axis=1))
        self.figures = GroupedFigures.joined([self.figures, figures[allowed]])
        self._combination += map(np.ndarray.tobytes, combinations)

    def rows_of(self, points: IntArray) -> list[StrategyRow]:
        found: dict[int, StrategyRow] = {}
        for number in np.unique(self._family[self.row[points]]).tolist():
            own = points[self._family[self.row[points]] == number].tolist()
            combinations = np.array([np.frombuffer(self._combination[point], np.int16) for point in own])
            rows = rows_of(
                self.case, self.families[number], self.row[own] - self._first[number], combinations
            )
            found |= zip(own, rows, strict=True)
        return [found[point] for point in points.tolist()]

    def without_points(self) -> Iterator[tuple[int, Family, int]]:
        """The units that no combination suits, each with its family and its row there."""
        for row in np.setdiff1d(np.arange(len(self._units)), self.row).tolist():
            number = self._family[row]
            yield int(self.unit[row]), self.families[number], row - int(self._first[number])


def undominated(rows: IntArray, marks: FloatArray, changes: IntArray, linked: BoolArray) -> BoolArray:
    """Within each row, those that no other matches in every mark. Of equals, the nearest to today's stays."""
    kept, order = np.ones(len(rows), dtype=bool), np.argsort(rows, kind="stable")
    count = np.bincount(rows, minlength=len(linked))
    for row in np.flatnonzero((count > _WORTH_SIFTING) & ~linked).tolist():
        left = order[(begin := count[:row].sum()) : begin + count[row]]
        own = (marks[:, left] / np.maximum(np.abs(marks[:, left]).max(axis=1, keepdims=True), 1e-300)).round(
            13
        )
        by_sum = np.lexsort([changes[left], own.sum(axis=0)])
        left, own = left[by_sum], own[:, by_sum]
        kept[left] = False
        while len(left):
            kept[left[0]] = True
            better = (own < own[:, :1]).any(axis=0)
            left, own = left[better], own[:, better]
    return kept
