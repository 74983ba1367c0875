"""The PM review: every line of a plan's PM lists with its gain, and the totals once some are rejected."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import TO_DECIDE
from maintopt.errors import InputError, some_of
from maintopt.study import wording
from maintopt.study.lines.rows import in_lines
from maintopt.study.plan.constraints import broken_limits
from maintopt.study.routines.choices import Wanted
from maintopt.study.routines.outcomes import Effect, RoutineOutcome
from maintopt.study.routines.rows import rows_at
from maintopt.study.routines.wording import grounds, how_often
from maintopt.study.rows import StrategyRow, Totals
from maintopt.tabular.schema.frequencies import Frequency

if TYPE_CHECKING:
    from maintopt.study.plan.result import PlanResult

LineKey = tuple[str, str]  # an asset's id and a routine's name
_DONE = {"shorten": "shortens", "extend": "extends", "drop": "drops", "add": "adds", "keep": "keeps"}


@dataclass(frozen=True, slots=True)
class Line:
    """One routine of one asset, as the plan proposes it."""

    row: StrategyRow  # the asset with this proposal, and its other routines as accepted
    outcome: RoutineOutcome
    rejected: bool = False

    @property
    def key(self) -> LineKey:
        return self.row.asset.id, self.outcome.name

    @property
    def change(self) -> str:
        """A routine that is not done today, and is not added, is kept so."""
        return self.outcome.change if self.outcome.changed else "keep"

    @property
    def required(self) -> bool:
        """Whether today's frequency breaks a rule of the case, whatever the change gains."""
        by_rule = bool(self.outcome.held_by) and not self.outcome.carried
        return self.outcome.changed and (by_rule or self.outcome.effect is None)

    @property
    def today(self) -> str:
        return how_often(self.outcome.routine.today, self.outcome.routine, self.row.asset)

    @property
    def proposed(self) -> str:
        return how_often(self.outcome.frequency, self.outcome.routine, self.row.asset)

    @property
    def effect(self) -> Effect | None:
        return self.outcome.effect if self.outcome.changed else None

    @property
    def gain(self) -> float | None:
        """What the change takes off the plan's objective. None without a change, or if it is unavoidable."""
        if (effect := self.effect) is None:
            return None
        by_goal = {"cost": effect.cost, "downtime": self.row.asset.importance * effect.downtime}
        return 0.0 - by_goal.get(self.outcome.terms.objective, effect.restoration_time)

    @property
    def reason(self) -> str:
        if why := self._why_kept[0]:
            return f"Keep it {self.today}{': the data cannot decide' * bool(self.needs)}. {why}"
        if self.needs:
            return f"{self.outcome.plain_reason.partition(':')[0]}: the data cannot decide."
        return f"{self.outcome.plain_reason} {grounds(self.row, self.outcome)}".rstrip()

    @property
    def _why_kept(self) -> tuple[str, str]:
        """The case's reason, and what it says would decide the line."""
        routine = self.outcome.routine
        kept = routine.action == "keep" and self.outcome.frequency and not self.outcome.changed
        why, _, needed = ((kept and routine.why_kept) or "").partition(TO_DECIDE)
        return why.strip(), needed.strip()

    @property
    def evidence_lacking(self) -> str:
        """Why the data cannot decide a line that is marked keep."""
        return self._why_kept[0] if self.needs else ""

    @property
    def confidence(self) -> float | None:
        """The chance that the proposal is right. None where the figures were given, or do not decide."""
        return self.outcome.evidence.chance if self.outcome.evidence and not self.needs else None

    @property
    def grade(self) -> str:
        """The confidence in a word."""
        if self.needs:
            return "undecided"
        return (
            self.outcome.evidence.confidence if self.outcome.evidence and self.confidence is not None else ""
        )

    @property
    def evidence(self) -> str:
        return self.outcome.evidence.seen if self.outcome.evidence else ""

    @property
    def needs(self) -> str:
        """What would decide a line that the data cannot."""
        needed = self.outcome.evidence.needed if self.outcome.evidence and not self.outcome.changed else ""
        needed = needed or self._why_kept[1].removesuffix(".")
        return needed and f"{needed[0].upper()}{needed[1:]}."


@dataclass(frozen=True, eq=False)
class Review:
    case: Case
    rows: Sequence[StrategyRow]  # every asset of the register, with the changes that are accepted
    lines: Sequence[Line]  # the changes by their gain, then what the data cannot decide, then the rest
    today: Totals | None

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.rows)

    @property
    def gain(self) -> float | None:
        """What the accepted changes together take off today's objective."""
        goal = self.case.file.plan.objective
        before, after = self.today.objective(goal) if self.today else None, self.totals.objective(goal)
        return None if before is None or after is None else before - after

    @cached_property
    def broken(self) -> list[str]:
        """The limits that the rejections break."""
        forced = [
            f'"{line.outcome.name}" of {line.row.asset.id}'
            for line in self.lines
            if line.rejected and _out_of_bounds(line)
        ]
        return broken_limits(self.case, 1, self.rows) + [
            f"set interval or bounds of {some_of(forced, 3)}"
        ] * bool(forced)

    def sentences(self) -> list[str]:
        if not self.lines:
            return []
        counts = Counter("keep" if line.rejected else line.change for line in self.lines)
        lines = phrases.count(len(self.lines), "PM line")
        if counts["keep"] == len(self.lines):
            told = [f"It keeps {'the' if len(self.lines) == 1 else 'all'} {lines} as today."]
        else:
            *first, last = (f"{verb} {counts[change]:,}" for change, verb in _DONE.items() if counts[change])
            told = [f"Of {lines} it {', '.join(first)}{' and ' * bool(first)}{last}."]
        if required := sum(line.required and not line.rejected for line in self.lines):
            told[0] += f" The case's own rules require {required:,} of the changes."
        if undecided := sum(bool(line.needs) for line in self.lines):
            told[0] += f" The data cannot decide {undecided:,}; the review says what would."
        marked = sum(
            line.outcome.routine.action == "keep" and not (line.outcome.changed or line.needs)
            for line in self.lines
        )
        if 2 * marked > len(self.lines):
            told[0] += (
                f" {phrases.count(marked, 'is', 'are')} marked keep and not judged, "
                "since nothing in the case shows what such work prevents."
            )
        if rejected := sum(line.rejected for line in self.lines):
            told.append(f"{phrases.count(rejected, 'change is', 'changes are')} rejected.")
            if self.today:
                told[-1] += " " + wording.against(self.case, "today's practice", self.today, self.totals, ())
            told += [f"That breaks the {'; the '.join(self.broken)}."] * bool(self.broken)
        return told


def review_of(plan: PlanResult, rejected: Collection[LineKey] = ()) -> Review:
    """The first step's review. A rejected line stays as it is today, and its asset is evaluated afresh.

    Raises `InputError` for a line that the plan lacks, and where the rest would have no long run.
    """
    if not plan.steps:
        raise InputError(f"There is no plan to review. {plan.reason}")
    case, planned, rejected = plan.case, plan.steps[0].rows, set(rejected)
    lines = {row.asset.id: [Line(row, each) for each in row.routines] for row in planned}
    if unknown := rejected and rejected - {line.key for own in lines.values() for line in own}:
        names = some_of(f'"{name}" of {asset}' for asset, name in sorted(unknown))
        raise InputError(f"The plan has no PM line {names}. Plan again, and reject from that review.")
    touched = [
        own for own in lines.values() if any(line.key in rejected and line.outcome.changed for line in own)
    ]
    rows = {row.asset.id: row for row in planned}
    for row, own in _afresh(case, touched, rejected):
        rows[row.asset.id], lines[row.asset.id] = row, own
    if any(row.in_line for row in planned):
        _with_shared_stops(case, rows, lines, {own[0].row.asset.id for own in touched})
    today = next((way.totals for way in plan.baselines if way.current), None)
    ranked = sorted((line for own in lines.values() for line in own), key=_rank)
    return Review(case, list(rows.values()), ranked, today)


def as_proposed(plan: PlanResult) -> Review:
    """With the changes that an earlier review rejected, marked so."""
    return review_of(plan.proposed or plan, plan.in_force.rejected if plan.in_force else ())


def _with_shared_stops(
    case: Case, rows: dict[str, StrategyRow], lines: dict[str, list[Line]], touched: Collection[str]
) -> None:
    """A rejection moves the stops of its asset's whole line, and with them what every change there gains."""
    before = list(rows.values())
    for place, row in enumerate(in_lines(case, before, touched)):
        if row is before[place]:
            continue
        rows[row.asset.id], own = row, lines[row.asset.id]
        for at, line in enumerate(own):
            shown = row
            if line.rejected and line.outcome.effect:
                shown = in_lines(case, [*before[:place], line.row, *before[place + 1 :]], [row.asset.id])[
                    place
                ]
            effect = line.outcome.effect and shown.routines[at].effect
            own[at] = replace(line, row=shown, outcome=replace(line.outcome, effect=effect))


def _rank(line: Line) -> tuple[int, float]:
    if not line.outcome.changed:
        return 2 if line.needs else 3, 0.0
    return (0, 0.0) if (gain := line.gain) is None else (1, -gain)


def _afresh(
    case: Case, assets: Sequence[Sequence[Line]], rejected: Collection[LineKey]
) -> Iterator[tuple[StrategyRow, list[Line]]]:
    """Each asset as accepted. A rejected line tells what accepting it, too, would now gain."""

    def wanted(own: Sequence[Line], also: Line | None = None) -> Wanted:
        def frequency(line: Line) -> Frequency | None:
            stays = line.key in rejected and line is not also
            return line.outcome.routine.today if stays else line.outcome.frequency

        return Wanted(own[0].row.asset, own[0].row.hazard_factor, tuple(map(frequency, own)))

    refused = [(own, line) for own in assets for line in own if line.key in rejected and line.outcome.changed]
    found = rows_at(case, [*map(wanted, assets), *(wanted(*each) for each in refused)])
    with_it = {line.key: row for (_, line), row in zip(refused, found[len(assets) :], strict=True)}
    if endless := [row.asset.id for row in found[: len(assets)] if not row.viable]:
        raise InputError(
            f"With these lines rejected, a hidden failure of {some_of(endless)} is never found, or a part is "
            "never renewed. Accept the routine that the plan adds, or reject the one that it drops too."
        )
    for own, accepted in zip(assets, found, strict=False):
        fresh = []
        for at, line in enumerate(own):
            row = with_it.get(line.key, accepted)
            # A kept line's rivals were weighed beside the plan's other routines, so it keeps its reason.
            if line.outcome.changed and row.viable:
                line = Line(row, replace(line.outcome, effect=row.routines[at].effect))
            elif line.outcome.changed:
                held_by = "but only with the other changes, or a failure is never found or cured"
                line = Line(line.row, replace(line.outcome, effect=None, held_by=held_by))
            fresh.append(replace(line, rejected=line.key in with_it))
        yield accepted, fresh


def _out_of_bounds(line: Line) -> bool:
    """Whether the case itself rules today's frequency out."""
    routine, now = line.outcome.routine, line.outcome.current_interval or float("inf")
    low, high = (
        bound and bound.running_hours(line.row.asset.hours_per_year, routine.basis)
        for bound in (routine.min_interval, routine.max_interval)
    )
    return routine.interval != "optimal" or not (low or 0) * (1 - 1e-9) <= now <= (high or now) * (1 + 1e-9)
