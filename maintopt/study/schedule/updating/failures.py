"""Whether the failures since an earlier plan are as many as its distributions expected.

Each count is tested against a Poisson distribution with the expected mean: for the plant, each type of asset
and each failure mode, since the last schedule and over the last year. The tests share one level (Bonferroni).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from maintopt import phrases
from maintopt.study.logged.work import Logged
from maintopt.study.rows import StrategyRow
from maintopt.study.schedule.updating.earlier import Forecast, Previous

LEVEL = 0.01  # low, since the question is asked anew every month
_KEPT = timedelta(366)
_PLANT = ("", "")


@dataclass(frozen=True)
class FailureCount:
    assets: str | None  # their type, or the asset; None for the plant
    mode: str | None
    since: date
    failures: int
    expected: float
    fits: bool

    def told(self) -> str:
        whose = " / ".join(filter(None, (self.assets or "the plant", self.mode)))
        return (
            f"{whose} had {phrases.count(self.failures, 'failure')} since {self.since}, where the plan "
            f"expected {phrases.number(self.expected, 2)}"
        )


def forecasts(
    logged: Logged, rows: Sequence[StrategyRow], previous: Previous | None, start: date
) -> list[Forecast]:
    """The earlier ones that still count, and last this plan's."""
    rates: dict[tuple[str, str], float] = defaultdict(float)
    for row in rows:
        # A PM list with no failure mode expects nothing, which is not the same as none.
        if row.failures is not None and (row.modes or not row.routines):
            group = row.asset.type or row.asset.id
            rates[group, ""] += row.failures
            for each in row.modes if len(row.modes) > 1 else ():
                rates[group, each.name] += each.failures or 0.0
    listed = tuple((*key, float(f"{rate:.6g}")) for key, rate in rates.items())
    since = min(logged.last_day, date(9999, 1, 1)) + timedelta(1) if logged.last_day else start
    earlier = (previous.heading.forecasts or [Forecast(previous.start, listed)]) if previous else ()
    kept = [each for each in earlier if each.since < since]
    return [*(each for each in kept[:-1] if since - each.since <= _KEPT), *kept[-1:], Forecast(since, listed)]


def failure_counts(logged: Logged, made: Sequence[Forecast]) -> list[FailureCount]:
    """The plant's count since the last schedule, and then each that does not fit."""
    if len(made) < 2 or not (logged.section.failures or logged.failures) or logged.first_day is None:
        return []
    from scipy.special import pdtr, pdtrc

    from maintopt.study.fit.samples import folded_name

    # An export of the new month alone cannot be held against the months before.
    covered = [n for n in range(len(made) - 1) if (logged.first_day - made[n].since).days < 31]
    groups = {asset.id: asset.type or asset.id for asset in logged.case.file.assets}
    has_modes = any(row.mode for row, _ in logged.failures)
    tests: list[tuple[tuple[str, str], date, int, float]] = []
    for first in dict.fromkeys([*covered[-1:], *covered[:1]]):
        expected: dict[tuple[str, str], float] = defaultdict(float)
        for forecast, following in zip(made[first:], made[first + 1 :], strict=False):
            for group, mode, rate in forecast.rates:
                if has_modes or not mode:
                    expected[group, mode] += rate * (following.since - forecast.since).days / 365
        seen: Counter[tuple[str, str]] = Counter()
        for row, day in logged.failures:
            if made[first].since <= day < made[-1].since and (groups[row.asset], "") in expected:
                seen.update(
                    [_PLANT, *((groups[row.asset], mode) for mode in {"", *map(folded_name, row.mode)})]
                )
        whole = sum(mean for (_, mode), mean in expected.items() if not mode)
        means = {_PLANT: whole} | expected if expected else {}
        tests += [
            (key, made[first].since, seen[key[0], folded_name(key[1])], mean) for key, mean in means.items()
        ]
    found: dict[tuple[str, str], FailureCount] = {}
    for key, since, count, mean in tests:
        chance = min(pdtr(count, mean), pdtrc(count - 1, mean) if count else 1.0)
        fits = bool(2 * chance * len(tests) >= LEVEL)
        if (key == _PLANT and key not in found) or (not fits and (key not in found or found[key].fits)):
            found[key] = FailureCount(key[0] or None, key[1] or None, since, count, mean, fits)
    return list(found.values())
