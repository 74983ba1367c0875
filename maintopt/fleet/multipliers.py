"""The Lagrange multipliers of the limits: what one more unit of each is worth, and the bound they prove."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from maintopt.arrays import FloatArray, IntArray
from maintopt.fleet.breakpoint_search import find_breakpoint
from maintopt.fleet.core import Core, cheapest
from maintopt.fleet.groups import Cut, Measure
from maintopt.fleet.problem import Assignment, GroupLimit
from maintopt.fleet.relaxation import Relaxation
from maintopt.fleet.smoothing import smoothed_prices
from maintopt.solver import Program, Solution, Status, solve

_SMALL = 400  # options; so few go straight into one linear program
_LARGE = 2_000  # options in a core; past this the last digits of the bound are not worth their time
_LARGEST = 40_000
_ROUNDS = 25


@dataclass(frozen=True)
class Prices:
    """An option's priced cost is its objective + `multipliers` @ its use + its `group_charge`.

    The cheapest plan at those costs, with ties kept and change costs added, less `allowance`, is `bound`.
    That holds for any other menu of options too, though the bound may then be weaker.

    Where `feasible` is false the prices are a direction in which every plan breaks the limits. The
    objective and the change costs then count as zero, in `reduced_cost` too, and `bound` is infinite.
    """

    multipliers: FloatArray  # by limit, at least 0, in the objective's unit for one unit of the limit
    bound: float
    reduced_cost: FloatArray  # by option: the least that taking it adds to the bound
    feasible: bool
    allowance: float  # the limits and the groups' targets at their prices
    mixture: FloatArray  # by option: copies taken in the relaxation's answer, as far as it is known
    groups: tuple[GroupLimit, ...]
    cuts: tuple[Cut, ...]  # the linear limits that stand for the groups
    cut_multipliers: FloatArray

    @property
    def by_row(self) -> FloatArray:
        """The multipliers of the limits, then of the cuts."""
        return np.concatenate([self.multipliers, self.cut_multipliers])

    def group_charge(self, asset: IntArray, unavailability: FloatArray) -> FloatArray:
        """What the groups add to the priced cost of any option; it rises with the unavailability."""
        weights = np.zeros((len(Measure), int(np.max(asset, initial=0)) + 1))
        for cut, multiplier in zip(self.cuts, self.cut_multipliers, strict=True):
            members = self.groups[cut.group].members
            asked = members < weights.shape[1]
            weights[cut.measure, members[asked]] += multiplier * cut.weights[asked]
        charge = np.zeros(np.broadcast_shapes(np.shape(asset), np.shape(unavailability)))
        for measure in Measure:
            if weights[measure].any():
                charge += weights[measure, asset] * measure.of(unavailability)
        return charge


@dataclass(frozen=True)
class _Found:
    multipliers: FloatArray  # by row of the relaxation
    mixture: FloatArray
    feasible: bool = True


def find_prices(problem: Assignment, start: FloatArray | None = None, deadline: float = math.inf) -> Prices:
    """The prices that give the highest bound. `start` holds multipliers from a like problem."""
    return prices_of(Relaxation(problem), start, deadline)


def prices_of(relaxation: Relaxation, start: FloatArray | None = None, deadline: float = math.inf) -> Prices:
    """As `find_prices`. At the deadline it settles for the prices it has, whose bound is as valid."""
    if not relaxation.choices.decision_open.all():
        nothing = np.zeros(len(relaxation.problem.asset))
        return describe(relaxation, np.zeros(0), nothing, feasible=False)
    if start is not None:
        start = relaxation.padded(np.where(np.isfinite(start), np.maximum(start, 0), 0))
    found = _by_one_limit(relaxation, start)
    if found is None or (found.feasible and relaxation.cut_off(found.mixture, margin=1e-6)):
        found = _by_all_limits(relaxation, start, deadline)
    return describe(relaxation, found.multipliers, found.mixture, feasible=found.feasible)


def describe(
    relaxation: Relaxation, multipliers: FloatArray, mixture: FloatArray, *, feasible: bool
) -> Prices:
    """All that follows from multipliers by row."""
    multipliers, choices = relaxation.padded(multipliers), relaxation.choices
    if feasible:
        bound, _ = relaxation.bound(multipliers)
        reduced_cost = choices.regret(relaxation.priced(multipliers))
    elif choices.decision_open.all():
        bound, reduced_cost = math.inf, choices.regret(multipliers @ relaxation.use, changes=False)
    else:
        bound, reduced_cost = math.inf, np.full(len(mixture), np.inf)
    limits = len(relaxation.problem.most)
    return Prices(
        multipliers=multipliers[:limits],
        bound=bound,
        reduced_cost=reduced_cost,
        feasible=feasible,
        allowance=float(multipliers @ relaxation.most),
        mixture=mixture,
        groups=relaxation.problem.groups,
        cuts=tuple(relaxation.cuts),
        cut_multipliers=multipliers[limits:],
    )


def _by_one_limit(relaxation: Relaxation, start: FloatArray | None) -> _Found | None:
    """The exact prices where at most one limit binds, which is the usual case."""
    problem, choices, most = relaxation.problem, relaxation.choices, relaxation.most
    multipliers = np.zeros(len(most))
    plan = choices.pick(problem.objective)
    mixture: FloatArray = problem.taken(plan).astype(float)
    broken = np.flatnonzero(relaxation.use @ mixture > most)
    if len(broken) != 1:
        return None if len(broken) else _Found(multipliers, mixture)
    multipliers[broken] = 1
    use = multipliers @ relaxation.use
    guess = 0.0 if start is None else float(start[broken[0]])
    at_price = find_breakpoint(
        choices, problem.objective, use, most[broken], np.zeros_like(plan), plan, guess
    )
    over, under = problem.taken(at_price.over), problem.taken(at_price.under)
    if not at_price.reachable[0]:
        return _Found(multipliers, under.astype(float), feasible=False)
    span = use @ (over - under)
    share = np.clip((most[broken[0]] - use @ under) / span, 0, 1) if span else 0.0
    mixture = under + (over - under).astype(float) * share
    if ((relaxation.use @ mixture > most) & (multipliers == 0)).any():
        return None
    return _Found(multipliers * at_price.price, mixture)


def _by_all_limits(relaxation: Relaxation, start: FloatArray | None, deadline: float) -> _Found:
    problem = relaxation.problem
    nothing = np.zeros(len(problem.asset))
    short = relaxation.least_use()[0] > relaxation.most
    if short.any():
        direction = short / np.where(relaxation.most != 0, np.abs(relaxation.most), 1.0)
        if relaxation.refutes(direction):
            return _Found(direction, nothing, feasible=False)
    if len(problem.asset) <= _SMALL:
        return _finished(relaxation, _Found(np.zeros(0), nothing), _SMALL, deadline)
    multipliers, mixture = smoothed_prices(relaxation, start, deadline)
    if relaxation.refutes(multipliers):
        return _Found(multipliers / multipliers.max(), nothing, feasible=False)
    return _finished(relaxation, _Found(multipliers, mixture), 100 + len(relaxation.most), deadline)


def _finished(relaxation: Relaxation, near: _Found, count: int, deadline: float) -> _Found:
    """The exact prices, from linear programs over the options that are in doubt at those given."""
    problem, choices = relaxation.problem, relaxation.choices
    multipliers, mixture = near.multipliers, near.mixture
    best, plan = relaxation.bound(multipliers)
    reduced_cost = choices.regret(relaxation.priced(multipliers))
    held = cheapest(relaxation, reduced_cost, mixture + problem.taken(plan) > 1e-5, count)
    for _ in range(_ROUNDS):
        doubtful = held.sum() - len(plan)
        if doubtful > _LARGEST or time.monotonic() > deadline:
            break
        core, rows = Core(relaxation, np.flatnonzero(held)), len(relaxation.most)
        answer = _linear(core.program, deadline)
        if answer.values is not None and answer.duals is not None:
            trial, mixture = np.maximum(-answer.duals[:rows], 0), core.taken(answer.values)
            bound, plan = relaxation.bound(trial)
            if bound >= best - 1e-12 * abs(best):
                best, multipliers = bound, trial
                reduced_cost = choices.regret(relaxation.priced(multipliers))
            large = doubtful + len(plan) > _LARGE
            was_cut = relaxation.cut_off(mixture, margin=1e-3 if large else 1e-5)
            if answer.objective - best <= (1e-6 if large else 1e-9) * abs(best) or held[plan].all():
                if not was_cut:
                    break
                held[plan] = True
                continue
        elif answer.status is Status.INFEASIBLE:
            direction = _least_broken(core.program, relaxation.most, deadline)
            if relaxation.refutes(direction):
                return _Found(direction, mixture, feasible=False)
            weighted = direction @ relaxation.use
            plan = choices.pick(weighted + 1e-9 * np.abs(weighted).max() * ~held, changes=False)
        if (~held[plan]).sum() <= 4 * count:
            held[plan] = True
        held = cheapest(relaxation, reduced_cost, held, count)
        count *= 2
    return _Found(multipliers, mixture)


def _linear(program: Program, deadline: float) -> Solution:
    time_limit = max(deadline - time.monotonic(), 0) if math.isfinite(deadline) else None
    answer = solve(replace(program, integer=False), time_limit=time_limit, stage="Pricing the limits")
    if answer.interrupted:
        raise KeyboardInterrupt
    return answer


def _least_broken(program: Program, most: FloatArray, deadline: float) -> FloatArray:
    """The multipliers of the program that breaks its worst row by the least share."""
    height, width = program.matrix.shape
    excess = np.zeros((height, 1))
    excess[: len(most), 0] = -np.where(most != 0, np.abs(most), 1.0)
    elastic = replace(
        program,
        objective=np.append(np.zeros(width), 1.0),
        matrix=sparse.hstack([program.matrix, sparse.csr_array(excess)]),
        upper=np.append(program.upper, np.inf),
        offset=0.0,
    )
    duals = _linear(elastic, deadline).duals
    return np.zeros(len(most)) if duals is None else np.maximum(-duals[: len(most)], 0)
