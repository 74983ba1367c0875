"""The parts of a fit's result as a caller sees them. Their fields are the keys of the JSON."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from maintopt.study.keyed import Keyed

Range = tuple[float, float]


@dataclass(frozen=True)
class LimitsEntry(Keyed):
    """Confidence limits. A parameter that was not estimated has none."""

    KEYS = "level method shape! scale! location!"

    level: float
    method: str
    shape: Range | None = None
    scale: Range | None = None
    location: Range | None = None


@dataclass(frozen=True)
class OutcomeEntry:
    """Of a statistical test."""

    statistic: float | None
    p_value: float | None
    note: str


@dataclass(frozen=True)
class RegressionEntry:
    shape: float | None = None
    scale: float | None = None
    r_squared: float | None = None
    note: str = ""


@dataclass(frozen=True)
class FitEntry:
    group: str | None
    mode: str | None  # None for all of a group's failures as one
    law: str
    parameters: Mapping[str, float]
    log_likelihood: float
    failures: int
    observations: int
    aicc: float | None
    mean_life: float | None
    standard_deviation: float | None
    limits: LimitsEntry
    wald_limits: LimitsEntry | None
    chi_squared: OutcomeEntry
    kolmogorov_smirnov: OutcomeEntry
    rank_regression: RegressionEntry


@dataclass(frozen=True)
class AssignedFit(FitEntry):
    """A fit that assets of a case took."""

    assets: Sequence[str]
    ageing: str
    verdict: str


@dataclass(frozen=True)
class RemainingAt:
    age: float
    conditional_survival: float
    mean_remaining_life: float


@dataclass(frozen=True)
class RemainingEntry:
    law: str
    ahead: float
    by_age: Sequence[RemainingAt]


@dataclass(frozen=True)
class SurvivalAt:
    age: float
    survival: float
    low: float
    high: float


@dataclass(frozen=True)
class SurvivalEntry:
    method: str
    given_age: float
    by_age: Sequence[SurvivalAt] = field(repr=False)


@dataclass(frozen=True)
class CumulativeAt:
    age: float
    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class PowerLawEntry:
    parameters: Mapping[str, float]
    limits: LimitsEntry
    log_likelihood: float


@dataclass(frozen=True)
class RepairableEntry:
    assets: int
    failures: int
    looks_like: str
    laplace: OutcomeEntry
    lewis_robinson: OutcomeEntry
    power_law: PowerLawEntry | None
    mean_cumulative: Sequence[CumulativeAt] = field(repr=False)


@dataclass(frozen=True)
class WeibayesEntry:
    """With no failure and a given shape, the least that the lives allow with 95% confidence."""

    law: str
    shape: float
    least_scale: float
    least_mean_life: float


@dataclass(frozen=True)
class ModeShare:
    mode: str
    law: str
    share: float  # of first failures


@dataclass(frozen=True)
class CombinedAt:
    age: float
    survival: float


@dataclass(frozen=True)
class CombinedEntry:
    """A new asset with all its failure modes, and no planned work."""

    group: str | None
    mean_life: float
    b10_life: float
    modes: Sequence[ModeShare]
    by_age: Sequence[CombinedAt] = field(repr=False)


@dataclass(frozen=True)
class GroupEntry:
    group: str | None
    mode: str | None
    refused: str | None
    not_fitted: Mapping[str, str]
    ageing: str
    verdict: str | None
    repairable: RepairableEntry | None
    remaining_life: RemainingEntry | None
    survival: SurvivalEntry | None
    weibayes: WeibayesEntry | None


@dataclass(frozen=True)
class ReasonEntry:
    outcome: str
    reason: str
    rows: int


@dataclass(frozen=True)
class AccountEntry:
    """What became of a log's rows."""

    rows: int
    used: int
    merged: int
    set_aside: int
    reasons: Sequence[ReasonEntry]


@dataclass(frozen=True)
class WorkEntry:
    """Like pieces of work. Durations and costs are over those for which the log gives them."""

    group: str
    work: str
    count: int
    mean_duration: float | None
    median_duration: float | None
    mean_cost: float | None
    median_cost: float | None


@dataclass(frozen=True)
class AssetEntry:
    asset: str
    group: str
    stoppages: int
    failures: int
    downtime: float | None
    availability: float | None
    cost: float | None
    age: float | None
    mtbf: float | None  # running hours over failures
    mttr: float | None


@dataclass(frozen=True)
class LogEntry(AccountEntry):
    since: str
    until: str
    work: Sequence[WorkEntry]
    assets: Sequence[AssetEntry] = field(repr=False)


@dataclass(frozen=True)
class StateEntry:
    name: str
    up: bool
    time: float
    readings: int | None
    stays: int
    mean_sojourn: float | None
    observed_share: float
    model_share: float
    deviation_percent: float
    exponential: bool | None
    exponential_test: OutcomeEntry
