"""Pricing that outlasts its time must leave the rest of the time limit to find a plan."""

import math
from types import SimpleNamespace

from maintopt.study.plan import column_generation
from maintopt.study.plan.menu import Menu
from maintopt.study.plan.steps import pinned
from tests.study.cases import case_of, drives


def test_a_round_of_pricing_knows_the_deadline_and_gives_way_to_settled_prices(monkeypatch):
    rounds, find = [], column_generation.find_prices

    def slowly(problem, start, deadline):
        rounds.append((deadline, find(problem, start)))
        return rounds[-1][1]

    monkeypatch.setattr(column_generation, "find_prices", slowly)
    monkeypatch.setattr(column_generation, "time", SimpleNamespace(monotonic=lambda: 10.0 * len(rounds)))
    priced = column_generation.generate(Menu(case_of(drives(budget=45000)), (1,), pinned), 1e-4, 15.0)
    assert [deadline for deadline, _ in rounds] == [math.inf, 15.0]
    assert priced.cut_short and priced.prices is rounds[0][1]
    assert -math.inf < priced.bound <= rounds[1][1].bound
