"""What `solve_model` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from maintopt.study.model import sentences as words
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.course import OverTime
from maintopt.study.model.figures import SolvedGraph, StateRow
from maintopt.study.model.sweep import Setting
from maintopt.study.result import Result, finite

MOST_MOVES = 100_000  # of the embedded chain that are listed


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ModelResult(Result):
    solved: SolvedGraph | SolvedParts
    course: OverTime | None = None
    settings: Sequence[Setting] = ()

    def sentences(self) -> list[str]:
        return words.sentences(self.solved, self.course)

    def next_steps(self) -> list[str]:
        return words.next_steps(self.solved, self.course is not None, bool(self.settings))

    def method(self) -> list[str]:
        return words.method(self.solved, self.course)

    def summary(self) -> str:
        return " ".join(self.sentences() + self.next_steps()[:1])

    def _records(self) -> list[dict[str, Any]]:
        return _states(self.solved.states)

    def _content(self) -> dict[str, Any]:
        solved = self.solved
        if isinstance(solved, SolvedGraph):
            content = _graph(solved)
        else:
            rows = zip(solved.model.file.components, solved.parts, solved.gains, strict=True)
            components = [
                {"name": row.name, "quantity": row.quantity, "unavailability_caused": gain, **_graph(part)}
                for row, part, gain in rows
            ]
            content = {**_long_run(solved), "components": components}
        return {
            **content,
            **self._course(),
            "sweep": list(map(_setting, self.settings)),
            "method": self.method(),
        }

    def _course(self) -> dict[str, Any]:
        course, names = self.course, [state.name for state in self.solved.states]

        def by_state(values: Sequence[float]) -> dict[str, float]:
            return dict(zip(names, values, strict=True))

        if course is None:
            return {"transient": [], "transient_error": None, "settling_time": None, "terms": None}
        return {
            "transient": [
                {**_plain(vars(moment)), "probabilities": by_state(moment.probabilities)}
                for moment in course.moments
            ],
            "transient_error": course.error,
            "settling_time": course.settling_time,
            "terms": course.terms
            and [
                {
                    **_plain(vars(term)),
                    "cosine": by_state(term.cosine.tolist()),
                    "sine": by_state(term.sine.tolist()),
                }
                for term in course.terms
            ],
        }


def _plain(figures: Mapping[str, Any]) -> dict[str, Any]:
    return {key: finite(value) if isinstance(value, float) else value for key, value in figures.items()}


def _states(states: Sequence[StateRow]) -> list[dict[str, Any]]:
    return [_plain(vars(state)) for state in states]


def _long_run(solved: SolvedGraph | SolvedParts) -> dict[str, Any]:
    return {
        **_plain(vars(solved.headline)),
        "parameters": _plain(solved.parameters),
        "states": _states(solved.states),
    }


def _graph(solved: SolvedGraph) -> dict[str, Any]:
    start = solved.graph.start
    return {
        **_long_run(solved),
        "start": None if start is None else solved.model.names[start],
        "optimise": solved.times_goal,
        "near_best": {name: list(map(finite, ends)) for name, ends in solved.near_best.items()},
        "variants": dict(solved.best.variants),
        "strategy_count": solved.strategy_count,
        "strategies": [
            {
                "variants": dict(one.variants),
                "parameters": {} if one.note else _plain(solved.times_of(one)),
                **_figures(one),
            }
            for one in solved.strategies
        ],
        "closed_classes": [{"states": names, "probability": chance} for names, chance in solved.endings],
        "embedded_chain": [
            {
                "from": move.source,
                "to": move.target,
                "probability": move.probability,
                "frequency": move.frequency,
            }
            for move in solved.moves
        ]
        if solved.chain.nnz <= MOST_MOVES
        else None,
    }


def _figures(row: Any) -> dict[str, Any]:
    figures = {key: finite(getattr(row, key)) for key in ("availability", "unavailability", "cost_rate")}
    return {**figures, "note": row.note or None}


def _setting(setting: Setting) -> dict[str, Any]:
    parameters = _plain({**setting.values, **setting.times})
    return {"parameters": parameters, "variants": dict(setting.variants), **_figures(setting)}
