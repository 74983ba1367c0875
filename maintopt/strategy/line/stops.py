"""The stops of a line: how long one is, and how often each kind comes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable


def stop_length(
    jobs: Iterable[tuple[Hashable, float, float]], stop_duration: float = 0.0, stop_crew: float | None = None
) -> float:
    """Hours that the line stands for these offline jobs, each its asset, its duration and its crew.

    Assets are worked on side by side, and the jobs on one asset in turn.
    """
    on_asset: dict[Hashable, float] = defaultdict(float)
    labour = 0.0
    for asset, duration, crew in jobs:
        on_asset[asset] += duration
        labour += duration * crew
    return stop_duration + max(*on_asset.values(), labour / (stop_crew or math.inf)) if on_asset else 0.0
