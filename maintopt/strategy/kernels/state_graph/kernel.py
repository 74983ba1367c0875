"""The state-graph kernel: the long run of a semi-Markov process, from its embedded chain."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from maintopt.arrays import FloatArray, IntArray
from maintopt.markov.graph import Graph
from maintopt.markov.long_run_batch import chunks, long_runs
from maintopt.strategy.figures import STATES, FullFigures, Rows
from maintopt.strategy.kernels.protocol import Kernel
from maintopt.strategy.kernels.state_graph.simulation import graph_years
from maintopt.strategy.simulation import Tally

ENDS_DOWN = "The graph can end in states from which the asset never works again. Add the way back."


@dataclass(frozen=True)
class StateGraphs(Kernel):
    """Rows that share one graph. Each has its own variant of every state, and its own free times."""

    graph: Graph
    kinds: IntArray  # of each state, among STATES
    hours_per_year: float
    choices: IntArray
    times: FloatArray
    downtime_cost: FloatArray
    failure_cost: FloatArray

    def __len__(self) -> int:
        return len(self.choices)

    def __getitem__(self, rows: Rows) -> Self:
        own = ("choices", "times", "downtime_cost", "failure_cost")
        return replace(self, **{name: vars(self)[name][rows] for name in own})

    @np.errstate(invalid="ignore", divide="ignore")  # a state never visited has no mean stay
    def figures(self, interval: FloatArray) -> FullFigures:
        (graph, origin), figures = self.graph.with_memory(), FullFigures.unknown(len(self))
        member = self.kinds[origin, None] == np.arange(len(STATES))
        entering = member[graph.exits.target] & ~member[graph.source]
        for part in chunks(graph, len(self)):
            some, run = self[part], long_runs(graph, self.choices[part][:, origin], self.times[part])
            viable = np.where(run.ends_down | np.isnan(run.cost_rate), np.nan, 1.0)
            shares, passages = run.shares * viable[:, None], run.passages * viable[:, None]
            down, failures, by_kind = shares @ ~graph.up, passages @ graph.failing, (shares @ member).T
            figures[part] = FullFigures(
                working=np.minimum(shares @ graph.up, 1.0),
                down=down,
                spend=run.cost_rate * viable * self.hours_per_year,
                loss=(down * some.downtime_cost + failures * some.failure_cost) * self.hours_per_year,
                restoration_time=np.where(failures == 0, 0.0, shares @ graph.failed / failures),
                crew_hours=np.full(len(some), np.nan),
                failures=failures * self.hours_per_year,
                **dict(zip(STATES[1:], by_kind[1:], strict=True)),
                **{f"{k}_stay": s for k, s in zip(STATES, by_kind / (passages @ entering).T, strict=True)},
            )
        return figures

    def hidden_ceiling(self, interval: FloatArray, phases: FloatArray) -> FloatArray:
        """A graph's clocks start with its states and keep no calendar, so no date is worse than another."""
        return np.zeros((1, len(phases), len(self)))

    def why_not_viable(self) -> list[str]:
        return [ENDS_DOWN if np.isnan(down) else "" for down in self.figures(np.empty(len(self))).down]

    def long_run(self, interval: FloatArray, histories: int, years: int, rng: np.random.Generator) -> Tally:
        tally = np.empty((len(Tally._fields), len(self), histories, years))
        _, first, alike = np.unique(np.c_[self.choices, self.times], True, True, axis=0)
        for row in np.sort(first):  # like rows are played together
            rows = np.flatnonzero(first[alike.ravel()] == row)
            graph, _ = self.graph.under(self.choices[row]).at(self.times[row]).with_memory()
            tally[:, rows] = graph_years(graph, self.hours_per_year, len(rows), histories, years, rng)
        return Tally(*tally)
