"""The parts of a model's result as a caller sees them. A figure that does not apply is NaN."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from maintopt.study.keyed import Keyed, Via
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.figures import Move, SolvedGraph, StateRow
from maintopt.study.model.strategies import GraphStrategy
from maintopt.study.model.sweep import Setting

MOST_MOVES = 100_000  # of the embedded chain that are listed

LONG_RUN = (
    "availability unavailability cost_rate failure_frequency stop_frequency mean_up_time mean_down_time "
    "mean_time_to_failure restoration_time parameters states"
)
OF_A_GRAPH = "start optimise near_best variants strategy_count strategies closed_classes embedded_chain"


@dataclass(frozen=True)
class SettingEntry:
    """The long run under one choice of parameters and variants."""

    parameters: Mapping[str, float]
    variants: Mapping[str, str]
    availability: float
    unavailability: float
    cost_rate: float
    note: str | None

    @staticmethod
    def of(parameters: Mapping[str, float], one: GraphStrategy | Setting) -> SettingEntry:
        figures = one.availability, one.unavailability, one.cost_rate
        return SettingEntry(parameters, one.variants, *figures, one.note or None)


@dataclass(frozen=True)
class ClosedClass:
    states: Sequence[str]
    probability: float


@dataclass(frozen=True)
class TermEntry:
    decay: float
    frequency: float
    power: int
    cosine: Mapping[str, float]
    sine: Mapping[str, float]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LongRunKeys(Keyed):
    """Those from `start` on belong to one graph. A model of components has them for each component."""

    solved: SolvedGraph | SolvedParts = field(repr=False)

    availability = Via[float]("solved.headline.availability")
    unavailability = Via[float]("solved.headline.unavailability")
    cost_rate = Via[float]("solved.headline.cost_rate")
    failure_frequency = Via[float]("solved.headline.failure_frequency")
    stop_frequency = Via[float]("solved.headline.stop_frequency")
    mean_up_time = Via[float]("solved.headline.mean_up_time")
    mean_down_time = Via[float]("solved.headline.mean_down_time")
    mean_time_to_failure = Via[float]("solved.headline.mean_time_to_failure")
    restoration_time = Via[float]("solved.headline.restoration_time")
    parameters = Via[Mapping[str, float]]("solved.parameters")
    states = Via[Sequence[StateRow]]("solved.states")
    optimise = Via[str | None]("_graph.times_goal")
    near_best = Via[Mapping[str, tuple[float, float]] | None]("_graph.near_best")
    variants = Via[Mapping[str, str] | None]("_graph.best.variants")
    strategy_count = Via[int | None]("_graph.strategy_count")

    @property
    def _graph(self) -> SolvedGraph | None:
        return self.solved if isinstance(self.solved, SolvedGraph) else None

    @property
    def start(self) -> str | None:
        solved = self._graph
        return None if not solved or solved.graph.start is None else solved.model.names[solved.graph.start]

    @cached_property
    def strategies(self) -> list[SettingEntry]:
        if not (solved := self._graph):
            return []
        return [SettingEntry.of({} if one.note else solved.times_of(one), one) for one in solved.strategies]

    @property
    def closed_classes(self) -> list[ClosedClass]:
        return [ClosedClass(*ending) for ending in self._graph.endings] if self._graph else []

    @property
    def embedded_chain(self) -> list[Move] | None:
        return self._graph.moves if self._graph and self._graph.chain.nnz <= MOST_MOVES else None


@dataclass(frozen=True, kw_only=True, eq=False)
class ComponentEntry(LongRunKeys):
    KEYS = f"name quantity unavailability_caused {LONG_RUN} {OF_A_GRAPH}"

    name: str
    quantity: int
    unavailability_caused: float
