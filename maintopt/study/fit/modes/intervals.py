"""Finds the routines whose listed interval is longer than any that the log has really seen."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from maintopt.case.register.fitted import Untried
from maintopt.study.fit.modes.spells import Watched
from maintopt.study.fit.samples import folded_name
from maintopt.units import HOURS_PER_YEAR

_AS_LISTED = 0.8  # a gap between two jobs counts as the listed interval from this share of it


def untried(alike: Sequence[Watched]) -> dict[str, dict[str, Untried]]:
    """By asset and routine, for assets of one type."""
    peers: dict[tuple[str, float], list[Watched]] = defaultdict(list)
    for asset in alike:
        for each in asset.pm_list.routines:
            if each.today and each.action != "keep" and len(asset.done.get(folded_name(each.name), ())) > 1:
                peers[each.name, each.today.running_hours(asset.hours_per_year, each.basis)].append(asset)
    seen = {key: _seen(*key, assets) for key, assets in peers.items()}
    longest: dict[str, float] = defaultdict(float)
    for (name, _), (interval, _) in seen.items():
        longest[name] = max(longest[name], interval)
    found: dict[str, dict[str, Untried]] = defaultdict(dict)
    for (name, listed), (own, wait) in seen.items():
        for asset in peers[name, listed] if own < listed else ():
            months = 12 / asset.hours_per_year
            found[asset.log.id][name] = Untried(
                own / listed, min(longest[name] / listed, 1.0), math.ceil(wait * months - 1e-6)
            )
    return found


def _seen(name: str, listed: float, assets: Sequence[Watched]) -> tuple[float, float]:
    """The longest interval that they have run for long enough, and how much longer the listed one needs.

    Long enough is a year and two intervals on each asset, or half of a shorter log. Gaps weigh by their
    length, so that neither a skipped job nor one that is booked twice tells.
    """
    gaps = np.sort(np.concatenate([_gaps(asset, folded_name(name)) for asset in assets]))[::-1]
    covered = gaps.cumsum() / len(assets)
    enough = _AS_LISTED * max(2 * listed, *(asset.hours_per_year for asset in assets))
    longest = float(gaps[np.searchsorted(covered, min(enough, covered[-1] / 2))])
    if not 0 < longest < _AS_LISTED * listed:
        return listed, 0.0
    tried = gaps[gaps >= _AS_LISTED * listed].sum() / len(assets)
    return longest, listed * math.ceil(min(enough - tried, covered[-1] - 2 * tried) / listed)


def _gaps(asset: Watched, name: str) -> list[float]:
    """In running hours. Standby stops that clock, but a routine that keeps its dates is done as listed."""
    starts = sorted(job.span.start for job in asset.log.jobs if job.routine == name)
    by_dates = np.diff(starts) * asset.hours_per_year / HOURS_PER_YEAR
    return list(np.maximum(np.diff(sorted(asset.done[name])), by_dates))
