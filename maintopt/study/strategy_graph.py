"""A strategy as a state graph file."""

from __future__ import annotations

import json
import math

import numpy as np

from maintopt.case.register.arrays import cycle_kernels
from maintopt.strategy.kernels.age_based.graph import state_graph
from maintopt.study.rows import StrategyRow

_MOST_STATES = 2000
_HEAD = """# One strategy as a semi-Markov graph, for maintopt model. Ages are counted in intervals.
# Each stay is given by its mean, so the long run is right and the course over time is not.
format: 1
"""


def graph_file(row: StrategyRow) -> bytes | None:
    """None where the asset is renewed so seldom that the graph is too large to be of use.

    A fixed rhythm has none either: its ages at tasks are not a few states.
    """
    assert row.strategy is not None
    ((_, batch),) = cycle_kernels([row.asset], [row.strategy], np.array([row.hazard_factor]))
    drawable = batch.restarts or row.interval is None
    graph = state_graph(batch, row.interval or math.inf, _MOST_STATES) if drawable else None
    if graph is None:
        return None
    names, moves = [state.name for state in graph.states], graph.chain.tocoo()
    states = [{"name": state.name, "up": state.kind == "working"} for state in graph.states]
    transitions = [
        {
            "from": names[at],
            "to": names[to],
            "probability": min(chance, 1.0),
            "after": graph.mean_sojourn[at],
            "cost": graph.cost[at],
        }
        for at, to, chance in zip(moves.row, moves.col, moves.data, strict=True)
    ]
    text = _HEAD + f"start: {json.dumps(names[0])}\n"
    for key, rows in (("states", states), ("transitions", transitions)):
        text += f"{key}:\n" + "".join(f"  - {json.dumps(each)}\n" for each in rows)
    return text.encode()
