"""Runs a PuLP model on HiGHS, so that it can be watched and stopped.

PuLP's own `solve` is not used. Its two versions report differently, 3.3 calls a run that was cut off
optimal, and neither gives back the best answer after Ctrl-C. So the outcome is read from HiGHS itself.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.solver.pulp_model import build
from maintopt.solver.scaling import Scaled

if TYPE_CHECKING:
    from highspy import Highs, HighsCallbackEvent

POLL_SECONDS = 0.1
GRACE_SECONDS = 1.0  # HiGHS looks at its clock and at requests to stop only now and then


@dataclass(frozen=True)
class Claim:
    """What the solver says, in scaled units and not yet checked."""

    values: FloatArray | None = None
    bound: float = -math.inf
    finished: bool = False
    infeasible: bool = False
    duals: FloatArray | None = None
    interrupted: bool = False


def run(
    program: Scaled,
    settings: Mapping[str, float],
    start: FloatArray | None,
    deadline: float,
    report: Callable[[], None],
) -> Claim:
    """One run, until `deadline` on the monotonic clock. `report` is called while it lasts."""

    def look() -> None:
        report()
        if time.monotonic() >= deadline:
            raise TimeoutError

    try:
        highs, source_rows = _load(program, settings, look)
    except TimeoutError:
        return Claim()
    if math.isfinite(deadline):
        highs.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.0))
    is_integer = bool(program.integer.any())
    if start is not None and is_integer:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    running = _Running(highs, is_integer)
    running.wait(deadline, report)
    if running.error:
        raise running.error
    if not running.done.is_set():
        return Claim(running.best, running.bound, interrupted=running.interrupted)
    return _read(highs, program, source_rows, running.interrupted)


def _load(program: Scaled, settings: Mapping[str, float], look: Callable[[], None]) -> tuple[Highs, IntArray]:
    """The model in HiGHS, and the program's row behind each of its rows."""
    import pulp

    model, source_rows = build(program, look)
    # One thread gives the same answer on every machine.
    solver = pulp.HiGHS(msg=False, threads=1, output_flag=False, **settings)
    if hasattr(solver, "createAndConfigureSolver"):  # PuLP 4 does this as it builds
        solver.createAndConfigureSolver(model)
    look()
    solver.buildSolverModel(model)
    highs = model.solverModel
    if (highs.getNumCol(), highs.getNumRow()) != (len(program.objective), len(source_rows)):
        raise RuntimeError("HiGHS did not take the whole model.")
    highs.changeObjectiveOffset(model.objective.constant)  # PuLP 3.3 does not pass it on
    return highs, source_rows


class _Running:
    """HiGHS in a thread of its own, which leaves the caller's thread free to take Ctrl-C."""

    def __init__(self, highs: Highs, is_integer: bool) -> None:
        self.highs = highs
        self.done = threading.Event()
        self.stop = False
        self.interrupted = False
        self.error: Exception | None = None
        # Kept as they come, for a run that does not stop when it is told to.
        self.best: FloatArray | None = None
        self.bound = -math.inf
        if is_integer:
            highs.cbMipInterrupt.subscribe(self._on_node)
            highs.cbMipImprovingSolution.subscribe(self._on_answer)
        else:
            highs.cbSimplexInterrupt.subscribe(self._on_step)

    def _on_step(self, event: HighsCallbackEvent) -> None:
        if self.stop:
            event.interrupt()

    def _on_node(self, event: HighsCallbackEvent) -> None:
        self.bound = event.data_out.mip_dual_bound
        self._on_step(event)

    def _on_answer(self, event: HighsCallbackEvent) -> None:
        self.best = np.array(event.data_out.mip_solution, dtype=float)

    def _work(self) -> None:
        try:
            self.highs.run()
            # Each thread has a scheduler, and on Windows one that outlives its thread can deadlock.
            self.highs.resetGlobalScheduler(False)
            self.highs.clearCallbacks()
        except Exception as error:
            self.error = error
        finally:
            self.done.set()

    def wait(self, deadline: float, report: Callable[[], None]) -> None:
        try:
            threading.Thread(target=self._work, name="highs").start()
            while not self.done.wait(POLL_SECONDS) and time.monotonic() < deadline:
                report()
        except KeyboardInterrupt:
            self.interrupted = True
        finally:
            self.stop = True
        self.done.wait(GRACE_SECONDS)


def _read(highs: Highs, program: Scaled, source_rows: IntArray, interrupted: bool) -> Claim:
    import highspy

    outcome, kinds = highs.getModelStatus(), highspy.HighsModelStatus
    if outcome == kinds.kUnbounded:
        raise ValueError("The program's objective is not bounded below.")
    if outcome in (kinds.kInfeasible, kinds.kUnboundedOrInfeasible):
        return Claim(infeasible=True, interrupted=interrupted)
    if outcome == kinds.kMemoryLimit:
        raise MemoryError
    solution, finished = highs.getSolution(), outcome == kinds.kOptimal
    stopped = outcome in (kinds.kTimeLimit, kinds.kInterrupt, kinds.kSolutionLimit)
    # "Unknown" is an answer that misses the solver's tolerances, which the recheck may still accept.
    if not (finished or stopped or (outcome == kinds.kUnknown and solution.value_valid)):
        raise RuntimeError(f"the solver HiGHS failed: {highs.modelStatusToString(outcome)}")
    values = np.array(solution.col_value, dtype=float) if solution.value_valid else None
    bound, duals = -math.inf, None
    if program.integer.any():
        if finished or stopped:
            bound = highs.getInfo().mip_dual_bound
    elif finished:
        bound = highs.getObjectiveValue()
        duals = np.zeros(program.matrix.shape[0])
        np.add.at(duals, source_rows, solution.row_dual)
    return Claim(values, bound, finished, duals=duals, interrupted=interrupted)
