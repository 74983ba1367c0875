"""The least-element rule: a quick plan, with an honest word on how good it is."""

from __future__ import annotations

import math

from maintopt.fleet.greedy_knapsack import GreedyKnapsack
from maintopt.fleet.multipliers import prices_of
from maintopt.fleet.problem import Assigned, Assignment, is_proven
from maintopt.fleet.relaxation import Relaxation
from maintopt.solver import Status


def least_element(problem: Assignment) -> Assigned:
    """Give each asset its best option, then exchange options until the limits hold.

    Each exchange is the one that loses least of the objective for each unit of a broken limit that it saves.
    Where mending one limit keeps breaking another, it starts again with each limit charged at its price.
    The rule can fail where a plan exists; the status is then `no_solution`, not `infeasible`.
    """
    relaxation = Relaxation(problem)
    prices = prices_of(relaxation)
    if not prices.feasible:
        return Assigned(Status.INFEASIBLE, None, math.inf, math.inf, prices.multipliers)
    for cost in (problem.objective, relaxation.priced(prices.by_row)):
        greedy = GreedyKnapsack(relaxation, cost, relaxation.choices.pick(cost))
        greedy.make_feasible()
        taken = greedy.taken
        if problem.allows(taken):
            break
    else:
        return Assigned(Status.NO_SOLUTION, None, math.inf, prices.bound, prices.multipliers)
    objective = problem.worth(taken)
    status = Status.OPTIMAL if is_proven(objective, prices.bound, 0.0) else Status.FEASIBLE
    return Assigned(status, taken, objective, min(prices.bound, objective), prices.multipliers)
