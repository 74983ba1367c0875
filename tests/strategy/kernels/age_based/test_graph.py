import numpy as np
import pytest

from maintopt.markov.long_run import long_run
from maintopt.strategy.figures import STATES
from maintopt.strategy.kernels.age_based.graph import state_graph
from tests.strategy.build import evaluate, random_strategy, strategies


def assert_the_core_agrees(row, interval):
    graph, figures = state_graph(row, interval), evaluate(row, interval)
    kinds = np.array([state.kind for state in graph.states])
    assert graph.chain.sum(axis=1) == pytest.approx(1, abs=1e-12)
    run = long_run(graph.chain, graph.mean_sojourn, kinds == "working", lump_cost=graph.cost, start=0)
    shares = [run.shares[kinds == kind].sum() for kind in STATES]
    assert shares == pytest.approx(figures.shares[:, 0], rel=1e-9, abs=1e-15)
    assert run.cost_rate * 8760 == pytest.approx(figures.spend[0], rel=1e-9)
    for kind, sojourn in zip(STATES, figures.sojourn[:, 0], strict=True):
        if (stays := run.frequencies[kinds == kind].sum()) > 0:
            assert run.shares[kinds == kind].sum() / stays == pytest.approx(sojourn, rel=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_the_semi_markov_core_gives_the_same_figures_from_the_graph(seed):
    rng = np.random.default_rng(seed)
    asset, cycle, repair = random_strategy(rng)
    assert_the_core_agrees(strategies(asset, cycle, repair), asset["scale"] * rng.uniform(0.2, 1))


@pytest.mark.parametrize(("shape", "renewal"), [(2.5, 1), (2.5, 0.3), (1, 0)])
def test_no_planned_work(shape, renewal):
    repair = {"duration": 20, "cost": 300, "renewal": renewal}
    assert_the_core_agrees(strategies({"shape": shape, "scale": 900}, [], repair), np.inf)


def test_age_replacement_is_three_states():
    row = strategies({"shape": 2.5, "scale": 1000}, [{"duration": 1}], {"duration": 5})
    assert sorted(state.kind for state in state_graph(row, 493).states) == ["repair", "task", "working"]
