"""Gives failure modes their posteriors, and says which routines the history cannot speak for."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from maintopt.arrays import FloatArray
from maintopt.case.register.fitted import ModeFit
from maintopt.case.register.routine_schema import Mode
from maintopt.life.fitting.delay_time import Spells
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.posterior import Known, Posterior, posterior
from maintopt.life.laws import make_law
from maintopt.strategy.kernels.failure_modes.modes import Draws
from maintopt.study.fit.modes.spells import Pool
from maintopt.study.fit.samples import NO_MODE, folded_name
from maintopt.units import HOURS_PER_YEAR

NO_WEAR = 1.3  # up to this Weibull shape, an old part is hardly worse than a new one
NOT_CAUGHT = 0.15  # an inspection that catches a smaller share of failures does nothing
# The shares of a routine's due work that the log must show, for any advice and for dropping one.
_LOGGED, _WELL_LOGGED = 0.5, 0.75
_NAMED = 0.5  # the share of failures that must name their mode

NO_FOLLOW_UPS = (
    "the log does not show what this inspection finds. Log the repairs that follow it under a work type of "
    "their own, with the component, and list that under follow_ups"
)


@dataclass(frozen=True)
class Estimate:
    """The posterior median, and the limits that hold 90% of it."""

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: FloatArray) -> Estimate:
        return cls(*np.quantile(draws, [0.5, 0.05, 0.95]).tolist())


@dataclass(frozen=True)
class FittedMode:
    """What the history says of one failure mode of like assets. Times are running hours."""

    group: str
    mode: str
    assets: int
    failures: int
    caught: int
    law: str
    shape: Estimate
    mean_life: Estimate
    pf_interval: Estimate | None  # where it was fitted
    wear_out: float  # the chance that it wears out


@dataclass(frozen=True, eq=False)
class Fitted:
    fit: ModeFit
    columns: Mapping[str, object]  # of the mode
    entry: FittedMode
    held: Mapping[str, str] = field(default_factory=dict)  # by routine: why it must stay as it is
    inspected: bool = False  # the fit allows for today's inspections
    unnamed: int = 0  # failures of these assets that name no mode

    def without_drops(self) -> Fitted:
        return replace(self, fit=replace(self.fit, renewal_idle=0.0))


def from_lives(group: str, mode: Mode, known: Known, lives: Lives, inspections: list[str]) -> Fitted:
    found = posterior(Spells.of(lives), known, _seed(mode))
    fitted = _fitted(group, mode, found, (0, 0.0, lives.failures, 0), None)
    blind = "a table of lives does not show what this inspection finds. Give the mode's pf_interval"
    return replace(
        fitted, held={} if mode.is_hidden or mode.pf_interval else dict.fromkeys(inspections, blind)
    )


def from_log(group: str, mode: Mode, known: Known, pool: Pool, *, follow_ups: bool) -> Fitted:
    """`follow_ups` says that the log tells repairs after an inspection from other work."""
    logs, every = [asset.log for asset in pool.assets], pool.inspected_every()
    stops = [stop for log in logs for stop in log.stops]
    (failures, caught), unlogged = pool.counts(), pool.logged_under(_LOGGED, "inspect")
    inspections = [each for each in pool.acting.values() if each.action == "inspect"]
    told_apart = follow_ups and sum(NO_MODE in stop.caught_modes for stop in stops) <= caught
    inspected = bool(every) and not unlogged and (mode.is_hidden or told_apart)
    fits_window = inspected and not (mode.pf_interval or mode.is_hidden) and mode.repair_renewal == 1
    if fits_window:
        given = any("effectiveness" in each.model_fields_set for each in inspections)
        known = known._replace(inspected_every=every, effectiveness_given=given)
    inspected &= bool(fits_window or mode.pf_interval or mode.is_hidden)
    renewals = [each for each in pool.acting.values() if each.action == "renew"]
    if not mode.repair_renewal and not any(each.today for each in renewals) and known.shape is None:
        known = known._replace(shape=1.0 if known.law in ("weibull", "gamma") else None)  # no age is known
    spells = pool.spells(inspected=inspected, hidden=mode.is_hidden, renewing=mode.repair_renewal == 1)
    found = posterior(spells, known._replace(renewed_every=pool.renewed_every()), _seed(mode))

    # Failures that name no mode are shared out as the named ones are.
    unnamed = sum(stop.failed_modes == {NO_MODE} for stop in stops)
    named = 1 - unnamed / max(sum(stop.failure for stop in stops), 1)
    scale = found.law.scale * max(named, _NAMED) ** ((failures + 1) / (failures + caught + 1) / found.wear)
    found = replace(found, law=make_law(known.law, found.law.shape, scale))
    years = max((log.watched for log in logs), default=0.0) / HOURS_PER_YEAR
    fitted = _fitted(group, mode, found, (len(logs), years, failures, caught), every if fits_window else None)
    if pool.logged_under(_WELL_LOGGED, "renew") or any(each.effectiveness < 1 for each in renewals):
        fitted = fitted.without_drops()  # ages are overstated or understated, which hides wear

    held = {}
    if not inspected:
        unseen = _unlogged(pool, unlogged[0]) if unlogged else "the log shows no such inspection"
        held = {each.name: NO_FOLLOW_UPS if every and not unlogged else unseen for each in inspections}
    if named < _NAMED:
        why = f"{unnamed:,} failures of these assets do not say what failed. Name the component on each"
        held = dict.fromkeys(pool.acting, why)
    for name in pool.logged_under(_LOGGED, "renew"):
        held = dict.fromkeys(pool.acting, _unlogged(pool, name))
    return replace(fitted, held=held, inspected=inspected, unnamed=unnamed)


def _unlogged(pool: Pool, name: str) -> str:
    return (
        f'the log shows "{name}" {pool.done[name]:,} times where at least {pool.due[name]:,} were due. '
        "Add its work orders, with its name as their text; or, if this frequency is new, give it time"
    )


def _seed(mode: Mode) -> int:
    return zlib.crc32(folded_name(mode.name).encode())


def _fitted(
    group: str, mode: Mode, found: Posterior, record: tuple[int, float, int, int], every: float | None
) -> Fitted:
    """`record` holds the assets, years, failures and catches. With `every`, the P-F interval was fitted."""
    law, window = found.law, float(np.median(found.window))
    shape, mean = float(np.median(law.shape)), Estimate.of(law.mean())
    scale = mean.value / float(make_law(law.name, shape, 1.0).mean())
    windows = found.window / window if window else np.ones(len(found.window))
    draws = Draws(law.shape / shape, law.scale / scale, windows, found.level)
    no_wear = float((found.wear <= NO_WEAR).mean())
    no_catch = float((found.level * found.window / every < NOT_CAUGHT).mean()) if every else 0.0
    columns = {"law": law.name, "shape": None if law.name == "exponential" else shape, "scale": scale}
    entry = FittedMode(
        group,
        mode.name,
        record[0],
        *record[2:],
        law.name,
        Estimate.of(law.shape),
        mean,
        Estimate.of(found.window) if every else None,
        1 - no_wear,
    )
    fit = ModeFit(draws, group, *record, no_wear, no_catch)
    return Fitted(fit, columns | ({"pf_interval": window} if every else {}), entry)
