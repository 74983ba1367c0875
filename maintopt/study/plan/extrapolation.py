"""Warns where a policy is planned for ages that its history has not seen."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from maintopt import phrases
from maintopt.errors import Problem, some_of
from maintopt.life.laws import make_law
from maintopt.study.rows import StrategyRow

if TYPE_CHECKING:
    from maintopt.study.fit.groups import GroupFit

_FAR = 2.0  # times the oldest age on record
_REACHED = 0.1  # the share of lives that must get so far for it to matter


def beyond_the_log(
    assigned: Mapping[GroupFit, Sequence[str]], rows: Sequence[StrategyRow]
) -> Iterator[Problem]:
    planned = {row.asset.id: row for row in rows}
    for group, ids in assigned.items():
        if group.sample.mode:  # routines have max_change
            continue
        lives, fit = group.sample.lives, group.fits[0].fit
        oldest = float(max(lives.lower.max(), lives.upper[lives.failed].max(initial=0)))
        if make_law(fit.law, fit.shape, fit.scale).survival(_FAR * oldest) < _REACHED:
            continue
        if far := [each for each in ids if each in planned and _renewed_at(planned[each]) > _FAR * oldest]:
            told = (
                f"The plan lets {some_of(far)} run to more than twice the oldest age on record, "
                f"{phrases.time(oldest)}. The history cannot show what happens there, nor what today's PMs "
                "prevent. Lengthen in steps, with a max_interval of twice today's, and plan again later."
            )
            yield Problem(group.about(told), kind="beyond the log")


def _renewed_at(row: StrategyRow) -> float:
    """The mean running time between planned renewals; zero for a row that the fit has no part in."""
    if row.strategy is None:
        return 0.0
    cycle = row.strategy.cycle
    renewals = sum(task.renewal for task in cycle)
    return row.interval * len(cycle) / renewals if row.interval and renewals else math.inf
