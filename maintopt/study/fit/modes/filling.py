"""Fills in a case's modes and routines from its history."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from maintopt import phrases
from maintopt.case.history.schema import HistorySection
from maintopt.case.register.file import Case
from maintopt.case.register.fitted import Untried
from maintopt.case.register.routine_schema import Mode, Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem, some_of
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.posterior import Known
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.modes.figures import UNKNOWN, Figures, LoggedFigure
from maintopt.study.fit.modes.fitting import Fitted, from_lives, from_log
from maintopt.study.fit.modes.intervals import untried
from maintopt.study.fit.modes.spells import Pool, Watched
from maintopt.study.fit.samples import folded_name
from maintopt.study.fit.sources import group_name

Row = TypeVar("Row", Mode, Routine)


class Filling:
    """`register` is the case with its retired assets too."""

    def __init__(self, case: Case, register: Case, section: HistorySection, log: WorkLog | None) -> None:
        self.case: Case = case
        self.figures = Figures(log, section.labour_rate) if log else None
        self.fitted: dict[tuple[str, str], Fitted] = {}  # by asset and mode
        self.watched: dict[str, list[Watched]] = defaultdict(list)
        self.follow_ups = any(
            stop.caught_modes for each in (log.assets if log else ()) for stop in each.stops
        )
        pm_lists, assets = register.applicability.pm_lists, {each.id: each for each in register.file.assets}
        for each in log.assets if log else ():
            if each.id in pm_lists:
                hours = section.hours_per_year or assets[each.id].hours_per_year
                self.watched[each.group].append(Watched(each, pm_lists[each.id], hours))
        self.untried: dict[str, dict[str, Untried]] = {}  # by asset and routine
        for alike in self.watched.values():
            self.untried |= (found := untried(alike))
            alike[:] = [
                replace(own, untried=found[own.log.id]) if own.log.id in found else own for own in alike
            ]

    def fit(self, asset: Asset, mode: Mode, law: str, shape: float | None, lives: Lives | None) -> Fitted:
        """For the mode on this asset's type, from `lives` or else from the log."""
        group, name = group_name(asset), folded_name(mode.name)
        known = Known(law, shape, 0.0 if mode.is_hidden else mode.pf_interval or 0.0)
        if lives is not None:
            routines = self.case.applicability.pm_lists[asset.id].routines
            return from_lives(
                group, mode, known, lives, [each.name for each in routines if each.action == "inspect"]
            )
        alike = [
            each
            for each in self.watched[group]
            if any(folded_name(own.name) == name for own in each.pm_list.modes)
        ]
        return from_log(group, mode, known, Pool(name, alike), follow_ups=self.follow_ups)

    def tables(self) -> dict[str, object]:
        """The modes and the routines, with all that they lacked."""
        modes: list[tuple[Asset, Mode, Mode]] = []
        routines: list[tuple[Asset, Routine, Routine]] = []
        made: dict[Hashable, tuple[list[Mode], list[Routine]]] = {}
        for asset in self.case.file.assets:
            if pm_list := self.case.applicability.pm_lists.get(asset.id):
                fits = tuple(self.fitted.get((asset.id, mode.name)) for mode in pm_list.modes)
                new = self.untried.get(asset.id, {}) if any(fits) else {}
                if (key := (pm_list, group_name(asset), fits, *new.items())) not in made:
                    own = [
                        each.as_untried(new[each.name]) if each.name in new else each
                        for each in pm_list.routines
                    ]
                    made[key] = self._filled(group_name(asset), pm_list.modes, own, fits)
                modes += [(asset, *pair) for pair in zip(pm_list.modes, made[key][0], strict=True)]
                routines += [(asset, *pair) for pair in zip(pm_list.routines, made[key][1], strict=True)]
        file = self.case.file
        return {"modes": self._rows(file.modes, modes), "routines": self._rows(file.routines, routines)}

    def _filled(
        self, group: str, modes: Sequence[Mode], routines: Sequence[Routine], fits: Sequence[Fitted | None]
    ) -> tuple[list[Mode], list[Routine]]:
        held: dict[str, str] = {}

        def with_figures(
            row: Row, found: Mapping[str, float | None], holds: Callable[[Routine], bool]
        ) -> Row:
            if lacking := [column for column, value in found.items() if value is None]:
                why = f'the log does not give the {" or ".join(lacking)} of "{row.name}". Give it in the case'
                held.update({each.name: why for each in routines if holds(each)})
            return (
                row.model_copy(update={key: value or 0.0 for key, value in found.items()}) if found else row
            )

        filled = [
            with_figures(each, self.figures.of_routine(group, each), each.__eq__) if self.figures else each
            for each in routines
        ]
        new = []
        for mode, fitted in zip(modes, fits, strict=True):
            own = [each for each in filled if each.acts_on(mode)]
            if self.figures:
                renewal = next(
                    (each for each in own if each.action == "renew" and len(each.modes) == 1), None
                )
                inspected = bool(mode.pf_interval or (fitted and fitted.entry.pf_interval))
                found = self.figures.of_mode(group, mode, renewal, inspected=inspected)
                mode = with_figures(mode, found, lambda each, own=mode: each.acts_on(own))  # type: ignore[misc]
            if fitted:
                held |= {each.name: fitted.held[each.name] for each in own if each.name in fitted.held}
                # An inspection of this asset alone, where nothing tells what one would find.
                if not (mode.pf_interval or mode.is_hidden or fitted.entry.pf_interval):
                    blind = "nothing tells what this inspection finds. Give the mode's pf_interval"
                    held = {each.name: blind for each in own if each.action == "inspect"} | held
                mode = mode.with_fit(fitted.fit, fitted.columns)
            new.append(mode)
        return new, [each.held(held[each.name]) if each.name in held else each for each in filled]

    def _rows(self, table: Sequence[Row], filled: Sequence[tuple[Asset, Row, Row]]) -> tuple[Row, ...]:
        """A row that was filled in differently becomes a row for each type or, failing that, each asset."""
        mixed = {
            None,
            *(each.type for each in self.case.file.assets if each.id not in self.case.applicability.pm_lists),
        }
        taken: dict[int, list[tuple[Asset, Row]]] = defaultdict(list)
        for asset, row, new in filled:
            taken[id(row)].append((asset, new))

        def rows(own: Sequence[tuple[Asset, Row]]) -> Iterator[Row]:
            if all(new is own[0][1] or new == own[0][1] for _, new in own):
                yield own[0][1]
                return
            by_type = defaultdict(list)
            for asset, new in own:
                by_type[asset.type].append((asset, new))
            for name, alike in by_type.items():
                same = name not in mixed and all(new == alike[0][1] for _, new in alike)
                scopes = [(name, alike[0][1])] if same else [(asset.id, new) for asset, new in alike]
                yield from (new.model_copy(update={"applies_to": scope}) for scope, new in scopes)

        return tuple(new for row in table for new in (rows(taken[id(row)]) if id(row) in taken else [row]))

    def listed(self) -> list[LoggedFigure]:
        return list(self.figures.listed) if self.figures else []

    def warnings(self) -> Iterator[Problem]:
        fits, place = dict.fromkeys(self.fitted.values()), self.case.file.place("history")
        if unknown := [each for each in self.listed() if each.source == UNKNOWN]:
            names = some_of(dict.fromkeys(f'the {each.column} of "{each.name}"' for each in unknown))
            yield Problem(
                f"The log does not give {names}. The totals count each as zero, and the routines concerned "
                "stay as they are. Give these figures, or for a cost the history's labour_rate.",
                place,
            )
        if unnamed := {each.fit.group: each.unnamed for each in fits if each.unnamed}:
            yield Problem(
                f"The log does not say what failed in {phrases.count(sum(unnamed.values()), 'failure')} of "
                f"{some_of(unnamed)}. They are shared among the modes as the other failures are. Name the "
                "component on each work order.",
                place,
            )
        if unseen := dict.fromkeys(each.fit.group for each in fits if self.figures and not each.fit.assets):
            yield Problem(
                f"The log has no work order for {some_of(unseen)}. Their failure figures are assumed, "
                "and their routines stay as they are. Add their work orders, or give each mode a mean_life.",
                place,
            )
