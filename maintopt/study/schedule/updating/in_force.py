"""What a plan says of itself where it goes on from an earlier one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.case.register.file import Case
from maintopt.errors import Problem, some_of
from maintopt.study import wording
from maintopt.study.plan.reasons import Reason


@dataclass(frozen=True)
class InForce:
    since: date | None = None  # when the held plan was made; None where nothing is held
    why_anew: str = ""  # the whole plan was made anew
    anew: Mapping[str, Sequence[str]] = field(default_factory=dict)  # by cause, the assets that were
    differing: Sequence[str] = ()  # the assets that a new plan would maintain otherwise
    gain: float = 0.0  # what that would take off the objective
    objective: float = 0.0
    broken: Sequence[str] = ()  # limits
    rejected: frozenset[tuple[str, str]] = frozenset()  # asset and PM
    is_old: bool = False
    no_plan: Reason | None = None  # why planning anew gives none

    @property
    def is_best(self) -> bool:
        return not (self.differing or self.rejected or self.no_plan)

    def sentences(self, case: Case) -> list[str]:
        told = [f"The plan is made anew, since {self.why_anew}."] * bool(self.why_anew)
        if self.since:
            told.append(f"The plan of {self.since} is held, with its figures brought up to date.")
            told[-1] += "".join(
                f" Planned anew, {cause}: {some_of(names, 3)}." for cause, names in self.anew.items()
            )
            told[-1] += f" {self._gain(case)}"
        stay = phrases.count(len(self.rejected), "rejected change stays", "rejected changes stay")
        told += [f"By today's figures it breaks the {self.broken[0]}."] if self.broken else []
        return told + [f"{stay} as today."] * bool(self.rejected)

    def _gain(self, case: Case) -> str:
        if self.no_plan:
            return "Planning anew would give no plan within the limits."
        if not self.differing:
            return "Planning anew would change nothing."
        told = f"Planning anew would change {phrases.count(len(self.differing), 'asset')}"
        if abs(self.gain) <= 1e-4 * self.objective:
            told += ", and gain next to nothing"
        else:
            share = wording.gap(abs(self.gain) / self.objective if self.objective else 1)
            told += (
                f", and {'save' if self.gain > 0 else 'add'} {wording.amount(case, abs(self.gain))} ({share})"
            )
            told += ", as it takes only what the limits and the evidence now allow" * (self.gain < 0)
        due = "This plan is a year old or more. " * self.is_old
        return f"{told}. {due}".rstrip()

    def next_steps(self) -> list[str]:
        if self.no_plan:
            return list(self.no_plan.remedies)
        return [f"To plan anew, use {Setting('replan', True)}."] * bool(self.differing)

    def warnings(self) -> Iterator[Problem]:
        if self.broken:
            remedy = f"use {Setting('replan', True)}" if self.differing else "accept more of the changes"
            way_out = self.no_plan.remedies if self.no_plan else [f"For one that does not, {remedy}."]
            yield Problem(
                f"By today's figures the plan in force breaks the {'; the '.join(self.broken[:3])}. "
                + " ".join(["No plan keeps all the limits."] * bool(self.no_plan) + [*way_out])
            )
