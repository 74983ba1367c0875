"""What a failure mode carries with it when its distribution came from the history."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from maintopt.strategy.kernels.failure_modes.modes import Draws


@dataclass(frozen=True, eq=False)
class ModeFit:
    """The mode's own columns hold the middle of `draws`."""

    draws: Draws
    group: str
    assets: int  # the like assets that were pooled; 0 for a table of lives
    years: float  # of the log; 0 likewise
    failures: int
    caught: int  # in time, by an inspection
    # The chances that renewing it does nothing, and that inspecting it does. 0 where the log cannot show it.
    renewal_idle: float
    inspection_idle: float


class Untried(NamedTuple):
    """A routine that the log shows done more often than it is listed. Intervals are shares of the listed."""

    run: float  # the interval at which it was really done
    seen: float  # the longest that any like assets have run
    months: int  # of further work orders, before the listed one counts as seen
