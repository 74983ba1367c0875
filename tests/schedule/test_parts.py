"""Independent parts, the first schedule, and what is said when there is none."""

import json
import random
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from maintopt import progress
from maintopt.schedule import clashes, least_shift, placing
from maintopt.schedule.clock import Clock
from maintopt.schedule.lanes import side_by_side
from maintopt.schedule.local.min_conflicts import mend
from maintopt.schedule.parts import split
from maintopt.schedule.relaxation import cheapest
from maintopt.study.schedule.run import schedule_jobs
from tests.schedule import instances
from tests.schedule.checker import Checker
from tests.schedule.test_placing import options_of, starts_of

WEEKS = {"start": "2027-01-04", "period": "1 week", "periods": 6}


def solved(section, **settings):
    return schedule_jobs({"format": 1, "schedule": section}, **settings).to_dict()


def two_trades(seed):
    """Six jobs, of which some share an asset across the trades."""
    draw, jobs = random.Random(seed), []
    for number, due in enumerate(sorted(draw.randint(2, 4) for _ in range(6))):
        job = {"id": f"j{number}", "asset": f"u{number % draw.choice([4, 6])}", "trade": "ab"[number % 2]}
        window = {"earliest": due - 1, "due": due, "latest": due + draw.randint(0, 2)}
        jobs.append(job | window | {"crew": [draw.randint(1, 2)], "weight": draw.choice([1, 1.5])})
    return WEEKS | {"jobs": jobs, "crews": [{"trade": trade, "people": 2} for trade in "ab"]}


def test_three_trades_are_proven_with_no_flags():
    path = Path(__file__).parent / "faults" / "three_trades.yaml"
    section, answer = json.loads(path.read_text(encoding="utf-8"))["schedule"], schedule_jobs(path).to_dict()
    for job in section["jobs"]:
        job["crew"] = [job["crew"]] * job["periods"]
    assert (answer["status"], Checker(section).accept(answer), answer["bound"]) == ("optimal", 664, 664)


def test_only_what_can_bind_joins_two_trades():
    jobs = [{"id": f"{t}{n}", "asset": f"{t}{n}", "trade": t, "latest": 3} for t in "ab" for n in (1, 2)]
    section = WEEKS | {"jobs": jobs, "crews": [{"trade": trade, "people": 1} for trade in "ab"]}
    later = {"id": "later", "asset": "a1", "trade": "b", "latest": 6}
    for change, sizes in (
        ({}, [2, 2]),
        ({"crew_limit": 4}, [2, 2]),
        ({"crew_limit": 3}, [4]),
        ({"exclusions": [{"assets": ["a1", "b1"]}]}, [4]),
        ({"jobs": [*jobs, later | {"earliest": 4}]}, [2, 2, 1]),
        ({"jobs": [*jobs, later | {"earliest": 3}]}, [5]),
    ):
        assert [len(part.jobs) for part in split(options_of(section | change), 0)] == sizes


@pytest.mark.parametrize("objective", ["min_shift", "level_crew"])
def test_parts_and_trades_solved_apart_give_the_least_of_all_schedules(monkeypatch, objective):
    for name in ("_BUNDLE", "_SMALL"):  # so that these few jobs take the path of a large schedule
        monkeypatch.setattr(least_shift, name, 4)
    for seed in range(8):
        section = two_trades(seed) | {"objective": objective}
        answer, best = solved(section), Checker(section).brute_force()
        if best is None:
            assert answer["status"] == "infeasible"
        else:
            assert (answer["status"], Checker(section).accept(answer)) == ("optimal", pytest.approx(best))


def test_500_assets_with_long_overhauls_get_a_first_schedule():
    section, starts = instances.planted(500, 500, (3, 4, 6), loaded=0.9)
    checker, options = Checker(section), options_of(section)
    picks = mend(options, cheapest(options, options.cost), 10 * len(starts), 0, Clock(1e6))
    assert checker.value(starts_of(section, options, picks)) < checker.value(starts)


def test_a_search_that_runs_out_of_time_asks_for_no_people(monkeypatch):
    def timed_out(search):
        search.offer(cheapest(search.options, search.options.cost))

    monkeypatch.setattr(placing._Search, "run", timed_out)
    monkeypatch.setattr(clashes, "MOST_OPTIONS", 0)
    section = WEEKS | {"crew_limit": 1, "jobs": [{"id": name, "latest": 3} for name in "abc"]}
    result = schedule_jobs({"format": 1, "schedule": section})
    assert (result.status, result.extra_crew, result.clashes[0].needed) == ("no_solution", (), 3)
    assert not any(word in " ".join(result.next_steps()) for word in ("Add", "people", "Loosen"))


def test_a_crew_is_not_called_short_for_another_ones_shortage(monkeypatch):
    last = {"a": 1, "b": 2}
    jobs = [{"id": f"{t}{n}", "trade": t, "latest": last[t]} for t in "ab" for n in (1, 2)]
    section = WEEKS | {"jobs": jobs, "crews": [{"trade": trade, "people": 1} for trade in "ab"]}
    (extra,) = solved(section)["extra_crew"]
    assert '"a"' in extra["limit"] and extra["extra"] == 1
    least = clashes._least_extra_crew
    monkeypatch.setattr(
        clashes, "_least_extra_crew", lambda *given: replace(least(*given), status="no_solution", picks=None)
    )
    options = options_of(section)
    nearest = np.zeros(4, dtype=np.int64)  # it overloads both crews
    assert clashes.diagnose(options, nearest, True, Clock(1e6)).extra == ()
    monkeypatch.setattr(clashes, "_SMALL", 0)
    assert clashes.diagnose(options, nearest, True, Clock(1e6)).extra == ((0, 1),)


def test_ctrl_c_stops_the_programs_under_way_and_keeps_their_answers():
    began, clock = threading.Event(), Clock(1e6)

    def task():
        began.set()
        try:
            while not threading.Event().wait(0.001):
                progress.advance("Solving")
        except progress.Cancelled:
            return "so far"

    def press(*_):
        if began.is_set():
            raise progress.Cancelled

    with progress.watching(press):
        answers = list(side_by_side([task] * 9, clock, "Solving"))
    assert clock.interrupted and set(answers) == {"so far"} and len(answers) <= 3
