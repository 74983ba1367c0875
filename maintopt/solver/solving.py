"""Solves a program, and believes nothing that it has not rechecked."""

from __future__ import annotations

import math
import time
from dataclasses import replace

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray
from maintopt.solver import highs
from maintopt.solver.program import Program, Solution, Status
from maintopt.solver.scaling import ROUNDING, Scaled, scale

_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_ATTEMPTS = 5


def solve(
    program: Program,
    *,
    gap: float = 0.0,
    time_limit: float | None = None,
    start: FloatArray | None = None,
    node_limit: int | None = None,
    restarts: bool = True,
    stage: str = "Solving",
) -> Solution:
    """The best answer found within `time_limit` seconds, or until `gap` is proven.

    A `start` that meets every row is never lost; any other is ignored. Ctrl-C and `Cancelled` do not
    propagate: the answer so far comes back with `interrupted` set.
    """
    began = time.monotonic()
    deadline = math.inf if time_limit is None else began + time_limit
    scaled = scale(program)
    if _plainly_infeasible(scaled):
        return Solution(Status.INFEASIBLE, bound=math.inf)
    if not scaled.objective.size:
        return Solution(Status.OPTIMAL, np.zeros(0), program.offset, program.offset, 0 * scaled.row_unit)

    def report() -> None:
        progress.advance(stage, min((time.monotonic() - began) / time_limit, 1.0) if time_limit else None)

    settings: dict[str, float] = {"mip_rel_gap": gap, "mip_abs_gap": 0.0}
    if not restarts:  # they pay where many variables can be fixed early, and cost time elsewhere
        settings["mip_allow_restart"] = False
    if node_limit is not None:
        settings["mip_max_nodes"] = node_limit
    answer = _better(Solution(Status.NO_SOLUTION), scaled, start)
    sent = scaled
    for attempt in range(_ATTEMPTS):
        try:
            claim = highs.run(sent, settings, answer.values, deadline, report)
        except KeyboardInterrupt:
            claim = highs.Claim(interrupted=True)
        answer = replace(_better(answer, scaled, claim.values), interrupted=claim.interrupted)
        values = None if claim.values is None else scaled.tidy(claim.values)
        sound = values is not None and scaled.accepts(values)
        if sent is scaled:  # a run on narrowed rows proves nothing about the real ones
            if claim.infeasible and answer.values is None:
                return replace(answer, status=Status.INFEASIBLE, bound=math.inf)
            answer = replace(answer, bound=max(answer.bound, claim.bound * scaled.objective_unit))
            if claim.finished and sound:
                duals = None if claim.duals is None else claim.duals * scaled.objective_unit / scaled.row_unit
                answer = replace(answer, status=Status.OPTIMAL, duals=duals)
        if values is None or sound or not claim.finished or claim.interrupted:
            break
        # The solver's tolerance let a row slip. Ask more strictly; after that, leave it a margin.
        settings |= _STRICT
        if attempt:
            sent = _narrowed(sent, scaled.excess(values))
    return _judged(answer, gap)


def _plainly_infeasible(program: Scaled) -> bool:
    """Faults that PuLP would refuse or drop: crossed bounds, and an empty row that excludes 0."""
    empty = np.diff(program.matrix.indptr) == 0
    return bool(
        (program.lower > program.upper).any()
        or (program.row_lower > program.row_upper).any()
        or np.isposinf(program.row_lower).any()
        or np.isneginf(program.row_upper).any()
        or (empty & ((program.row_lower > 0) | (program.row_upper < 0))).any()
    )


def _better(answer: Solution, program: Scaled, values: FloatArray | None) -> Solution:
    if values is None:
        return answer
    values = program.tidy(np.asarray(values, dtype=float))
    if not program.accepts(values) or program.worth(values) > answer.objective:
        return answer
    return replace(answer, status=Status.FEASIBLE, values=values, objective=program.worth(values))


def _narrowed(program: Scaled, excess: FloatArray) -> Scaled:
    margin = np.where(excess != 0, 4 * np.abs(excess) + 1e-8, 0.0)
    upper = np.maximum(program.row_upper - margin * (excess > 0), program.row_lower)
    return replace(
        program, row_upper=upper, row_lower=np.minimum(program.row_lower + margin * (excess < 0), upper)
    )


def _judged(answer: Solution, gap: float) -> Solution:
    if answer.values is None:
        return answer
    allowed = (gap + ROUNDING) * abs(answer.objective)
    status = Status.OPTIMAL if answer.objective - answer.bound <= allowed else answer.status
    return replace(answer, status=status, bound=min(answer.bound, answer.objective))
