"""What `solve_model` returns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt.study.keyed import Json, Via, as_json, keys_of
from maintopt.study.model import sentences as words
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.course import Moment, OverTime
from maintopt.study.model.entries import (
    LONG_RUN,
    OF_A_GRAPH,
    ComponentEntry,
    LongRunKeys,
    SettingEntry,
    TermEntry,
)
from maintopt.study.model.sweep import Setting
from maintopt.study.result import Result


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ModelResult(LongRunKeys, Result):
    """A state graph's long run, its best strategy, and its course over time."""

    course: OverTime | None = None
    settings: Sequence[Setting] = ()

    transient_error = Via[float | None]("course.error")
    settling_time = Via[float | None]("course.settling_time")

    def sentences(self) -> list[str]:
        return words.sentences(self.solved, self.course)

    def next_steps(self) -> list[str]:
        return words.next_steps(self.solved, self.course is not None, bool(self.settings))

    @property
    def method(self) -> list[str]:
        return words.method(self.solved, self.course)

    def summary(self) -> str:
        return " ".join(self.sentences() + self.next_steps()[:1])

    @cached_property
    def components(self) -> list[ComponentEntry]:
        if not isinstance(solved := self.solved, SolvedParts):
            return []
        return [
            ComponentEntry(solved=part, name=row.name, quantity=row.quantity, unavailability_caused=gain)
            for row, part, gain in zip(solved.model.file.components, solved.parts, solved.gains, strict=True)
        ]

    @property
    def transient(self) -> Sequence[Moment]:
        return self.course.moments if self.course else []

    @cached_property
    def terms(self) -> list[TermEntry] | None:
        if self.course is None or self.course.terms is None:
            return None
        return [
            TermEntry(t.decay, t.frequency, t.power, self._by_state(t.cosine), self._by_state(t.sine))
            for t in self.course.terms
        ]

    @cached_property
    def sweep(self) -> list[SettingEntry]:
        return [SettingEntry.of({**one.values, **one.times}, one) for one in self.settings]

    def _by_state(self, values: Iterable[float]) -> dict[str, float]:
        return {state.name: float(value) for state, value in zip(self.states, values, strict=True)}

    def _records(self) -> list[Json]:
        return as_json(self.states)

    def _content(self) -> Json:
        own = "components" if isinstance(self.solved, SolvedParts) else OF_A_GRAPH
        return keys_of(self, f"{LONG_RUN} {own} transient transient_error settling_time terms sweep method")
