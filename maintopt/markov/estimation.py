"""A Markov or semi-Markov process from a state log, by maximum likelihood (Billingsley, 1961)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from maintopt.arrays import BoolArray, FloatArray, IntArray
from maintopt.life.fitting.goodness import Test
from maintopt.life.fitting.likelihood import Likelihood
from maintopt.life.fitting.lives import CannotFit, Lives
from maintopt.life.fitting.maximum import constant_rate_p_value, fit_law
from maintopt.life.laws import make_law
from maintopt.markov.long_run import long_run

UNSEEN = -1
LEAST_STAYS = 5
_SHAPES = {"weibull": (0.1, 50), "lognormal": (0.02, 5), "gamma": (0.05, 1000)}


@dataclass(frozen=True)
class Stays:
    """Unbroken stays in one state. With readings, `step` is their spacing and lengths are multiples of it."""

    state: IntArray
    length: FloatArray
    following: IntArray  # UNSEEN where the log ends or breaks off first
    entry_seen: BoolArray
    step: float = 0.0

    @property
    def exposure(self) -> FloatArray:
        """The time in which an exit could have been seen: not after a last reading."""
        return np.maximum(self.length - self.step * (self.following == UNSEEN), 0)

    def lives(self, rows: BoolArray) -> Lives:
        """These stays as lives, less those that began unseen.

        A stay of n readings ended within the nth step, which makes a geometric count exactly exponential.
        """
        rows = rows & self.entry_seen
        length = self.length[rows]
        upper = np.where(self.following[rows] == UNSEEN, np.inf, length)
        return Lives(np.maximum(length - self.step, 0), upper, np.zeros(len(length)), np.ones(len(length)))


def join_spans(
    asset: IntArray, state: IntArray, start: FloatArray, end: FloatArray, step: float = 0
) -> Stays:
    """Spans, in order of asset and time and without overlap, joined where one state goes on."""
    goes_on = np.r_[False, (asset[1:] == asset[:-1]) & (start[1:] - end[:-1] < 1e-6)]
    firsts = np.flatnonzero(~goes_on | (state != np.roll(state, 1)))
    following = np.where(np.r_[goes_on[firsts[1:]], False], np.roll(state[firsts], -1), UNSEEN)
    length = np.add.reduceat(end - start, firsts).round(6)
    return Stays(state[firsts], length, following, goes_on[firsts], step)


@dataclass(frozen=True)
class Exit:
    """A way out of a state: its chance, and the law of the stay before it. `fixed` has no spread."""

    target: int
    count: int
    probability: float
    mean: float
    law: str = "exponential"
    shape: float = 1.0


@dataclass(frozen=True)
class State:
    time: float
    stays: int
    mean_stay: float  # infinite if it was never left
    exponential: Test  # its statistic is the Weibull shape of the stays
    memoryless: bool  # modelled by constant rates
    exits: tuple[Exit, ...]


def estimate(stays: Stays, states: int, *, markov: bool = False) -> list[State]:
    """Constant rates, but for states whose stays are shown not to be exponential, unless `markov`."""
    return [_state(stays, state, markov) for state in range(states)]


def _state(stays: Stays, state: int, markov: bool) -> State:
    here = stays.state == state
    targets, counts = np.unique(stays.following[here & (stays.following != UNSEEN)], return_counts=True)
    # Time over exits uses the stays that the log cuts off too, and needs no law to hold.
    mean = float(stays.exposure[here].sum() / counts.sum()) if len(counts) else np.inf
    test = exponential_test(stays.lives(here))
    memoryless = markov or not test.rejects
    chances = counts / max(counts.sum(), 1)
    means, laws = np.full(len(targets), mean), [("exponential", 1.0)] * len(targets)
    if not memoryless:
        # A stay that the log cuts off has no known exit, unless there is only one.
        ways = [here & (stays.following == target) for target in targets] if len(targets) > 1 else [here]
        whole = [way & stays.entry_seen if (way & stays.entry_seen).any() else way for way in ways]
        means = np.array([stays.length[way].mean() for way in whole])
        means *= mean / (chances @ means)
        laws = [_law(stays.lives(way), each, stays.step) for way, each in zip(ways, means, strict=True)]
    exits = zip(targets.tolist(), counts.tolist(), chances.tolist(), means.tolist(), laws, strict=True)
    ways_out = tuple(
        Exit(target, count, chance, length, *law) for target, count, chance, length, law in exits
    )
    return State(float(stays.length[here].sum()), int(here.sum()), mean, test, memoryless, ways_out)


def _is_fixed(lives: Lives) -> bool:
    ended = lives[lives.failed]
    alike = np.ptp(ended.upper) == 0 and lives.lower.max() <= ended.upper[0]
    return bool(alike and ended.lower[0] > 0)


def exponential_test(lives: Lives) -> Test:
    """The likelihood-ratio test of a constant exit rate against one that rises or falls with the stay."""
    if lives.failures < LEAST_STAYS:
        return Test(note=f"it needs {LEAST_STAYS} stays seen from start to end")
    if _is_fixed(lives):
        return Test(np.inf, 0.0, "all stays are of one length")
    try:
        weibull = fit_law(lives, "weibull")
    except CannotFit:
        return Test(note="the stays have too few different lengths")
    return Test(weibull.shape, constant_rate_p_value(weibull))


def _law(lives: Lives, mean: float, step: float) -> tuple[str, float]:
    """The law and shape of least AIC among those with this mean."""
    from scipy.optimize import minimize_scalar

    if lives.failures < LEAST_STAYS:
        return "exponential", 1.0
    if _is_fixed(lives):
        return "fixed", 1.0
    mean = max(mean - step / 2, mean / 2)  # the lives end, on average, half a step before their count

    def misfit(log_shape: float, likelihood: Likelihood) -> float:
        shape = np.exp(log_shape)
        scale = make_law(likelihood.law, shape, mean=mean).scale
        return min(-likelihood.value(shape, float(np.log(scale)) - likelihood.log_typical), 1e100)

    ranked = [(misfit(0, Likelihood(lives, "exponential")), "exponential", 1.0)]
    for law, shapes in _SHAPES.items():
        best = minimize_scalar(misfit, bounds=np.log(shapes), args=(Likelihood(lives, law),))
        ranked.append((best.fun + 1, law, float(np.exp(best.x))))
    return min(ranked)[1:]


def long_run_shares(states: list[State], start: int) -> FloatArray:
    chain = np.zeros((len(states), len(states)))
    for index, state in enumerate(states):
        for way in state.exits:
            chain[index, way.target] = way.probability
    sojourn = np.array([state.mean_stay for state in states])
    return long_run(chain, sojourn, np.ones(len(states), dtype=bool), start=start).shares
