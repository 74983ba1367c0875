"""Bare job lists against an independent checker, brute force and a published optimum."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest

from maintopt import progress
from maintopt.case.schedule.schema import ScheduleFile, ScheduleSection
from maintopt.schedule import placing
from maintopt.schedule.clock import Clock
from maintopt.schedule.local.annealing import anneal
from maintopt.schedule.local.first_fit import first_fit
from maintopt.schedule.local.search_arrays import SearchArrays
from maintopt.schedule.local.sweeping import sweep
from maintopt.schedule.options import list_options
from maintopt.schedule.relaxation import cheapest, level_bound, shift_bound
from maintopt.schedule.rolling import roll
from maintopt.study.schedule.run import schedule_jobs
from maintopt.study.schedule.solving import prepare, schedule_section
from maintopt.tabular.read.loading import load_data, load_file
from tests.schedule import instances
from tests.schedule.checker import Broken, Checker
from tests.support import CASES, pitfall


@pytest.fixture
def solved(tmp_path):
    return lambda section, **settings: schedule_jobs(instances.write(tmp_path, section), **settings).to_dict()


def options_of(section):
    options = list_options(prepare(load_data(section, ScheduleSection).value).problem)
    return options.only(options.possible())[0]


def starts_of(section, options, picks):
    works = prepare(load_data(section, ScheduleSection).value).worklist.works
    start = {work.id: int(period) + 1 for work, period in zip(works, options.start[picks], strict=True)}
    return [start[job["id"]] for job in section["jobs"]]


def with_a_schedule(number, objective):
    """A small section that has a schedule, and its least objective."""
    for seed in itertools.count(1000 * (number + 1)):
        section = {**instances.small(seed), "objective": objective}
        if (best := Checker(section).brute_force()) is not None:
            return section, best


def with_more_crew(section, extra):
    section = {**section, "crews": [dict(crew) for crew in section.get("crews", ())]}
    for each in extra:
        if each["limit"] == "crew_limit":
            section["crew_limit"] = [people + each["extra"] for people in section["crew_limit"]]
        elif each["limit"] == "crew_hours":
            section["crew_hours"] += each["extra"]
        else:
            section["crews"][0]["people"] += each["extra"]
    return section


@pytest.mark.parametrize("seed", range(100))
def test_small_schedules_equal_brute_force(solved, seed):
    section = instances.small(seed)
    answer, best = solved(section), Checker(section).brute_force()
    if any("order listed" in warning for warning in answer["warnings"]):
        assert best is None
    elif best is not None:
        assert Checker(section).accept(answer) == pytest.approx(best, rel=1e-7, abs=1e-12)
        assert answer["status"] == "optimal"
    else:
        assert (answer["status"], answer["jobs"], answer["objective"]) == ("infeasible", [], None)
        assert answer["clashes"] or "cannot" in answer["reason"]
        extra = answer["extra_crew"]
        assert not extra or Checker(with_more_crew(section, extra)).brute_force() is not None
        for each in extra:
            fewer = [{**other, "extra": other["extra"] - (other is each)} for other in extra]
            assert Checker(with_more_crew(section, fewer)).brute_force() is None


@pytest.mark.parametrize("objective", ["min_shift", "level_crew", "level_reserve"])
def test_the_bounds_hold_and_each_search_works_without_the_integer_program(objective):
    misses = Counter()
    for number in range(8):
        section, best = with_a_schedule(number, objective)
        checker, options = Checker(section), options_of(section)
        bound = (shift_bound if objective == "min_shift" else level_bound)(options, 100, lambda: True)
        assert bound <= best + 1e-6 * (1 + best)
        for search, *effort in ((anneal, 16, 20), (sweep, 60)) if (options.counts > 1).any() else ():
            found = [
                p for seed in range(3) for p in search(SearchArrays(options), *effort, seed, Clock(1e6), 1e6)
            ]
            sound = (starts_of(section, options, picks) for picks in found if not options.excess(picks).any())
            misses[search] += min(map(checker.value, sound), default=None) != pytest.approx(best)
    # Moves of one job can be trapped where an asset's jobs are packed end to end. That takes the program.
    assert max(misses.values()) <= 1


def test_the_checker_refuses_what_breaks_a_limit():
    jobs = [{"id": name, "asset": name, "crew": [2, 2], "capacity": 10, "latest": 5} for name in "ab"]
    base = {"start": "2027-01-04", "period": "1 week", "periods": 5, "jobs": jobs}
    assert Checker(base).value([1, 2]) == 1
    for limit in (
        {"crew_limit": 3},
        {"crew_hours": 600},
        {"demand": 5},
        {"exclusions": [{"assets": ["a", "b"], "max_out": 1}]},
        {"blackouts": [{"start": "2027-01-19", "end": "2027-01-19"}]},
        {"pins": [{"job": "a", "period": 3}]},
        {"periods": 2},
    ):
        with pytest.raises(Broken):
            Checker(base | limit).value([1, 2])


def test_a_job_is_unbroken_and_ends_within_the_horizon(solved):
    given, expected = pitfall("A job must be unbroken")
    costs = given["outage_cost_by_period"]
    # With a unit of 1 down, (reserve - 1)^2 - reserve^2 = 1 - 2 x reserve: here the period's cost less 19.
    section = {
        "periods": len(costs),
        "objective": "level_reserve",
        "demand": [cost / 2 for cost in costs],
        "assets": [{"id": "rest", "capacity": 9}],
        "jobs": [{"id": "job", "capacity": 1, "periods": given["job_length"]}],
    }
    answer = solved(section)
    (job,) = answer["jobs"]
    assert job["start_period"] == expected["start_period_one_based"]
    untouched = sum((10 - cost / 2) ** 2 for cost in costs)
    assert answer["objective"] - untouched + 19 * given["job_length"] == expected["cost"]


@pytest.mark.real_data
def test_the_21_unit_system_reaches_its_best_known_value(solved, real_data):
    section = instances.units21(real_data)
    answer = solved(section)
    assert Checker(section).accept(answer) == 13_664_879
    assert answer["status"] == "feasible" and "not proven" in answer["reason"]


def test_the_32_unit_system_comes_close_to_its_bound_even_in_a_quick_search():
    section = instances.units32()
    problem = prepare(load_data(section, ScheduleSection).value).problem
    first, second = (placing.place(problem, 1e6, placing.QUICK) for _ in range(2))
    assert Checker(section).value((first.start + 1).tolist()) == first.objective < 1.0065 * first.bound
    assert np.array_equal(first.start, second.start)


def test_the_ieee_systems_risk_is_lower_than_with_a_level_reserve():
    section = load_file(CASES / "ieee-rts-load" / "schedule.yaml", ScheduleFile).value.schedule
    answer = schedule_section(section, "IEEE", Clock(1e6), placing.QUICK).to_dict()
    assert answer["lole_without_outages"] == pytest.approx(9.39418, abs=5e-6)
    assert (
        answer["objective"] == pytest.approx(answer["lole"]) and answer["lole"] < answer["lole_level_reserve"]
    )


def test_many_jobs_are_placed_near_the_bound(solved):
    section = instances.large_list(assets=40)
    answer = solved(section)
    assert Checker(section).accept(answer) > 0
    assert answer["gap"] < 0.1


def test_rolling_mends_and_improves_a_schedule_stretch_by_stretch():
    section = instances.large_list(assets=12, loaded=0.8)
    options = options_of(section)
    picks = cheapest(options, options.cost)
    assert options.excess(picks).any()
    for _ in range(2):
        *_, picks = picks, *roll(options, picks, options.cost, 200, Clock(1e6))
    value = Checker(section).value(starts_of(section, options, picks))
    assert value <= 1.1 * placing.place(options.problem, 1e6).objective


def test_ctrl_c_keeps_the_best_schedule_so_far(solved, monkeypatch):
    sound = []
    offer = placing._Search.offer

    def noting(search, picks):
        offer(search, picks)
        sound.extend([search.value] * (search.best is not None))

    def stop_once_there_is_one(*_):
        if sound:
            raise progress.Cancelled

    monkeypatch.setattr(placing._Search, "offer", noting)
    section = instances.units32()
    with progress.watching(stop_once_there_is_one):
        answer = solved(section, time_limit=1000)
    assert Checker(section).accept(answer) == sound[0]
    assert answer["status"] == "feasible" and "stopped" in answer["reason"]


def test_no_time_is_not_the_same_as_no_schedule(solved):
    answer = solved(instances.units32(), time_limit=1e-6)
    assert answer["status"] == "no_solution" and "does not prove" in answer["reason"]


@pytest.mark.parametrize("scale", [1e-6, 1e6])
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("objective", ["level_reserve", "min_risk"])
def test_the_unit_of_capacity_and_the_order_of_assets_do_not_matter(solved, objective, seed, scale):
    section, best = with_a_schedule(seed, objective)
    assets = [{**asset, "capacity": asset["capacity"] * scale} for asset in section["assets"]]
    random.Random(seed).shuffle(assets)
    jobs = sorted(section["jobs"], key=lambda job: job["asset"], reverse=True)
    other = {
        **section,
        "assets": assets,
        "jobs": jobs,
        "demand": [each * scale for each in section["demand"]],
    }
    factor = scale**2 if objective == "level_reserve" else 1
    assert solved(other)["objective"] == pytest.approx(best * factor, rel=1e-6, abs=0)


def test_a_short_job_takes_only_its_own_hours_but_needs_its_people(solved):
    jobs = [{"id": f"j{n}", "duration": 2, "crew": 2} for n in range(30)]
    section = {"periods": 4, "working_days": "Mon-Fri", "working_hours": 8, "crew_limit": 2, "jobs": jobs}
    assert sorted(job["start_period"] for job in solved(section)["jobs"]) == [1] * 20 + [2] * 10
    assert solved({**section, "crew_limit": 1})["extra_crew"] == [
        {"limit": "crew_limit", "extra": 1, "unit": "people"}
    ]


def test_jobs_without_windows_get_a_schedule_before_any_search():
    jobs = [{"id": f"j{n}", "asset": f"a{n // 5}", "crew": [1 + n % 3] * (1 + n % 2)} for n in range(200)]
    section = {"start": "2027-01-04", "period": "1 week", "periods": 52, "crew_limit": 13, "jobs": jobs}
    options = options_of(section)
    assert Checker(section).value(starts_of(section, options, first_fit(options, Clock(1e6)))) > 0


def test_fine_capacities_are_rounded_with_a_word_and_little_error(tmp_path):
    sizes = [(100 + math.pi * 1e-3, 0.05)] * 10 + [(50 + math.e * 1e-3, 0.1)] * 10
    assets = [
        {"id": f"u{n}", "capacity": size, "forced_outage_rate": rate} for n, (size, rate) in enumerate(sizes)
    ]
    jobs = [{"id": "j", "asset": "u0", "crew": [1]}]
    section = {
        "start": "2027-01-04",
        "period": "1 week",
        "periods": 2,
        "objective": "min_risk",
        "demand": 1225,
    }
    section |= {"assets": assets, "jobs": jobs}
    result = schedule_jobs(instances.write(tmp_path, section))
    assert result.objective == pytest.approx(Checker(section).value([1]), rel=1e-6)
    assert "numerical, with capacities in steps of" in " ".join(result.method())


def test_a_margin_that_is_just_met_is_met(solved):
    jobs = [{"id": "a", "capacity": 10}]
    section = {"periods": 1, "demand": 100, "reserve_margin": "10%", "jobs": jobs}
    assert solved({**section, "assets": [{"id": "b", "capacity": 110}]})["status"] == "optimal"
    assert solved({**section, "assets": [{"id": "b", "capacity": 109.999}]})["status"] == "infeasible"


def test_risk_counts_each_load_for_its_own_hours_in_a_period(solved):
    # The second row of load runs from hour 100 to hour 200, across the two weeks' border at 168.
    section = {
        "periods": 2,
        "objective": "min_risk",
        "demand": 0,
        "load": [{"load": load} for load in (5, 15, 5, 5)],
        "load_step": 100,
        "assets": [{"id": "b", "capacity": 10, "forced_outage_rate": 0.1}],
        "jobs": [{"id": "a", "capacity": 10, "forced_outage_rate": 0.2}],
    }
    answer = solved(section)
    assert answer["jobs"][0]["start_period"] == 2
    assert answer["objective"] == pytest.approx(100 * 0.02 + 68 * 0.28 + 32 * 1 + 136 * 0.1)
    assert answer["lole_without_outages"] == pytest.approx(236 * 0.02 + 100 * 0.28)
