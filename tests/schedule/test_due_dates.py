"""From a case's plan to dated jobs."""

import json
import math
import random
from collections import Counter
from datetime import date, timedelta
from itertools import pairwise

import pytest

from maintopt.case.register.file import load_case
from maintopt.errors import InputError
from maintopt.study.plan.run import plan
from maintopt.study.schedule.run import schedule_jobs
from tests.schedule.checker import Checker
from tests.support import CASES, MILL, ROOT, pitfall

START = date(2027, 1, 4)
TASKS = [
    {"name": "inspection", "code": "I", "duration": 2, "cost": 10, "renewal": 0},
    {"name": "current repair", "code": "R", "duration": 8, "cost": 100, "renewal": 0.5, "crew": 2},
    {"name": "overhaul", "code": "O", "duration": 12, "cost": 500, "crew": 3},
]


def day(number):
    return str(START + timedelta(number))


def days(answer, asset="a0", key="start"):
    return [(date.fromisoformat(job[key]) - START).days for job in answer["jobs"] if job["asset"] == asset]


def letters(answer, asset="a0"):
    return "".join(job["task"][0] for job in answer["jobs"] if job["asset"] == asset)


@pytest.fixture
def scheduled(tmp_path):
    def run(*assets, cycle="O-I-R-I-O", interval="30 d", tasks=TASKS, groups=(), **section):
        case = {
            "format": 1,
            "assets": [{"id": f"a{n}", "shape": 2, "scale": 9000, **asset} for n, asset in enumerate(assets)],
            "tasks": tasks,
            "repairs": [{"name": "repair", "duration": 24, "cost": 1000}],
            "policies": [{"name": "cycle", "cycle": cycle, "interval": interval}],
            "groups": list(groups),
            "schedule": {"start": str(START), "periods": 150, **section},
        }
        (tmp_path / "case.yaml").write_text(json.dumps(case), encoding="utf-8")
        result = schedule_jobs(tmp_path)
        return result.to_dict() | {
            "words": " ".join([result.summary(), *result.method(), *map(str, result.warnings)])
        }

    return run


def test_a_task_long_overdue(scheduled):
    given, expected = pitfall("A task long overdue")
    case = {"cycle": "overhaul", "interval": f"{given['period_days']} d", "periods": given["horizon_days"]}
    for rule, key in (("restart", "restart_today"), ("keep_rhythm", "keep_rhythm")):
        answer = scheduled({"last_task_date": day(given["last_done_day"])}, overdue=rule, **case)
        assert days(answer) == expected[key]
        assert answer["overdue"][0]["missed"] == [day(number) for number in expected["missed"]]
        assert f"overdue: {rule}" in answer["words"]


@pytest.mark.parametrize(
    ("known", "starts", "tasks"),
    [
        ({"last_overhaul": day(-10)}, [20, 50, 80, 110, 140], "icioi"),
        ({"last_overhaul": day(-70)}, [20, 50, 80, 110, 140], "ioici"),  # two are taken as done
        ({"last_overhaul": day(-500)}, [0, 30, 60, 90, 120], "oicio"),  # but never the overhaul
        ({"last_overhaul": day(-70), "last_task_place": 1}, [0, 30, 60, 90, 120], "cioic"),
        ({"last_overhaul": day(-70), "last_task_date": day(-5)}, [25, 55, 85, 115, 145], "ioici"),
        ({"last_overhaul": day(-5), "last_task_date": day(-40)}, [25, 55, 85, 115, 145], "icioi"),
        ({"last_task_date": day(-5), "last_task_place": 3}, [25, 55, 85, 115, 145], "oicio"),
        ({"last_task_date": day(-5), "last_task_place": 4}, [25, 55, 85, 115, 145], "icioi"),
        ({"last_overhaul": day(-10), "hours_per_year": 4380}, [50, 110], "ic"),
        ({"last_overhaul": day(100)}, [130], "i"),
    ],
)
def test_due_dates_follow_what_is_known(scheduled, known, starts, tasks):
    answer = scheduled(known)
    assert (days(answer), letters(answer)) == (starts, tasks)


def test_the_clock_stands_still_during_a_long_task(scheduled):
    tasks = [{"name": "overhaul", "duration": "10 d", "cost": 1}]
    answer = scheduled({"last_overhaul": day(-10)}, cycle="overhaul", tasks=tasks)
    assert (days(answer), days(answer, key="end")) == ([20, 60, 100, 140], [29, 69, 109, 149])


def test_a_job_that_cannot_end_in_time_is_named_and_left_for_the_next_schedule(scheduled):
    tasks = [{"name": "overhaul", "duration": "10 d", "cost": 1}]
    answer = scheduled({"last_overhaul": day(-10)}, cycle="overhaul", tasks=tasks, periods=142)
    assert days(answer) == [20, 60, 100]
    assert f"cannot end within this one: a0/{day(140)}" in answer["words"]


def test_assets_without_dates_are_staggered_in_time_and_over_the_cycle(scheduled):
    answer = scheduled(*[{}] * 12)
    assert len({days(answer, f"a{n}")[0] for n in range(12)}) == 12
    assert Counter(letters(answer, f"a{n}")[0] for n in range(12)) == {"i": 6, "c": 3, "o": 3}


@pytest.mark.parametrize("objective", ["min_shift", "level_crew"])
def test_overdue_tasks_come_before_those_that_are_merely_due(scheduled, objective):
    assets = [{"last_overhaul": day(-30)}, *[{"last_overhaul": day(-90)}] * 3]
    answer = scheduled(
        *assets, cycle="overhaul", working_hours=12, crew_limit=3, objective=objective, periods=20
    )
    assert sorted(days(answer, f"a{n}")[0] for n in (1, 2, 3)) == [0, 1, 2]
    assert days(answer)[0] >= 3


def test_a_backlog_may_take_longer_than_the_tolerance(scheduled):
    answer = scheduled(
        *[{"last_overhaul": day(-90)}] * 8, cycle="overhaul", working_hours=12, crew_limit=3, periods=25
    )
    assert sorted(days(answer, f"a{n}")[0] for n in range(8)) == list(range(8))


def test_a_task_done_early_pulls_the_next_one_forward(scheduled):
    # The blackouts bring the first task 4 days forward, and would have the second slip by 2.
    blackouts = [{"start": day(17), "end": day(24)}, {"start": day(48), "end": day(51)}]
    assert days(scheduled({"last_overhaul": day(-10)}, blackouts=blackouts, periods=60)) == [16, 47]
    assert days(scheduled({"last_overhaul": day(-10)}, blackouts=blackouts[1:], periods=60)) == [20, 52]


def test_a_blackout_may_bar_only_some_tasks(scheduled):
    season = {"start": day(0), "end": day(40)}
    asset = {"last_overhaul": day(-10)}
    assert days(scheduled(asset, blackouts=[{**season, "tasks": ["overhaul"]}]))[0] == 20
    assert days(scheduled(asset, blackouts=[season]))[0] == 41
    pins = [{"job": f"a0/{day(20)}", "start": day(20)}]
    assert (
        f'"a0/{day(20)}" cannot avoid a blackout' in scheduled(asset, blackouts=[season], pins=pins)["reason"]
    )


def test_a_pin_beyond_the_tolerance_restarts_the_rhythm(scheduled):
    near, far = ([{"job": f"a0/{day(20)}", "start": day(number)}] for number in (22, 40))
    assert days(scheduled({"last_overhaul": day(-10)}, pins=near))[:2] == [22, 50]
    answer = scheduled({"last_overhaul": day(-10)}, pins=far)
    assert days(answer) == [40, 70, 100, 130] and "pinned beyond its tolerance" in answer["words"]


def test_a_task_due_on_a_day_off_moves_even_without_tolerance(scheduled):
    answer = scheduled({"last_overhaul": day(-25)}, working_days="Mon-Fri", tolerance=0, periods=20)
    assert days(answer) == [4] and "no start within tolerance" in answer["words"]


def test_tasks_more_frequent_than_the_period_keep_their_labour(scheduled):
    tasks = [{**TASKS[0], "renewal": 1}]
    answer = scheduled(
        {"last_task_date": day(-1)}, cycle="I", tasks=tasks, interval="1 d", period="1 week", periods=3
    )
    assert [(job["task"], job["labour_hours"]) for job in answer["jobs"]] == [("inspection x7", 14)] * 3


@pytest.mark.parametrize("needed", [1, 2, 3])
def test_a_group_never_loses_more_members_than_it_can_spare(scheduled, needed):
    group = {"name": "pumps", "assets": ["a0", "a1", "a2"], "needed": needed}
    answer = scheduled(*[{"last_overhaul": day(-10)}] * 3, groups=[group])
    if needed == 3:
        assert answer["status"] == "infeasible" and 'the group "pumps"' in answer["reason"]
    else:
        assert max(Counter(job["start"] for job in answer["jobs"]).values()) == 3 - needed


def test_a_listed_job_does_not_meet_a_planned_one_on_its_asset(scheduled):
    answer = scheduled(
        {"last_overhaul": day(-10)}, jobs=[{"id": "paint", "asset": "a0", "due": 21, "weight": 5}]
    )
    assert sorted(days(answer))[:2] in ([19, 20], [20, 21]) and answer["objective"] == 1


def test_a_plan_with_too_many_tasks_is_refused_at_once(scheduled):
    with pytest.raises(InputError, match="Schedule fewer periods"):
        scheduled({}, interval="1 min", periods=3650)


@pytest.mark.parametrize("seed", range(25))
def test_any_calendar_gives_every_task_a_date_in_order(scheduled, seed):
    draw = random.Random(seed)
    assets = [draw.choice([{}, {"last_overhaul": day(-draw.randint(-9, 400))}]) for _ in range(3)]
    period, periods = draw.choice([("1 d", 60), ("1 week", 20), ("1 month", 9), ("2 d", 40), ("8 h", 90)])
    answer = scheduled(
        *assets,
        interval=draw.choice([9, 30, 88.8, 170, 500]),
        period=period,
        periods=periods,
        working_days=draw.choice(["Mon-Fri", "Sat, Sun", "Mon-Sun"]),
        holidays=[day(draw.randint(0, 60)) for _ in range(4)],
        tolerance=draw.choice([0, 0.15, 1]),
        overdue=draw.choice(["restart", "keep_rhythm"]),
    )
    assert answer["status"] == "optimal"
    for asset in ("a0", "a1", "a2"):
        jobs = [job for job in answer["jobs"] if job["asset"] == asset]
        assert jobs and all(
            a["end_period"] < b["start_period"] and a["due"] < b["due"] for a, b in pairwise(jobs)
        )


def as_job_list(result):
    """A case's section for the checker, with windows and gaps worked out afresh from the due dates."""
    file, section = result.case.file, result.case.file.schedule
    length, rows = int((section.period or 24) // 24), {row.asset.id: row for row in result.steps[0].rows}
    jobs, before = [], {}
    for job in result.schedule.to_dict()["jobs"]:
        row = rows[job["asset"]]
        task = next(task for task in row.cycle if task.name == job["task"])
        step = row.interval * 365 / row.asset.hours_per_year
        due, slack = (
            max((date.fromisoformat(job["due"]) - section.start).days, 0),
            int(section.tolerance * step + 1e-9),
        )
        own = {
            "id": job["id"],
            "asset": job["asset"],
            "duration": task.duration,
            "crew": [task.crew],
            "trade": task.trade,
        }
        own |= {
            "earliest": max(due - slack, 0) // length + 1,
            "due": due // length + 1,
            "latest": (due + slack) // length + 1,
        }
        if job["asset"] in before:
            assert due - before[job["asset"]] >= math.floor(step)
            own["longest_gap"] = math.ceil((due - before[job["asset"]] + slack + 1) / length)
        before[job["asset"]] = due
        jobs.append(own)

    def ids(names):
        return [asset.id for asset in file.assets if {asset.id, asset.type} & set(names)]

    return {
        "start": str(section.start),
        "period": {1: "1 d", 7: "1 week"}[length],
        "periods": section.periods or 365,
        "objective": section.objective,
        "working_days": section.working_days[0] if section.working_days else None,
        "working_hours": section.working_hours,
        "holidays": [str(each) for each in section.holidays],
        "crew_limit": section.crew_limit and section.crew_limit[0],
        "crews": [{"trade": crew.trade, "people": crew.people[0]} for crew in section.crews],
        "demand": list(section.demand or ()) or 0,
        "reserve_margin": section.reserve_margin,
        "assets": [{"id": asset.id, "capacity": asset.capacity} for asset in file.assets],
        "exclusions": [{"assets": ids(each.assets), "max_out": each.max_out} for each in section.exclusions]
        + [{"assets": group.assets, "max_out": len(group.assets) - group.needed} for group in file.groups],
        "jobs": jobs,
    }


@pytest.mark.parametrize(
    "case", [CASES / "heating-plant", MILL, CASES / "ieee-rts"], ids=lambda case: case.name
)
def test_the_checker_accepts_the_cases_and_both_commands_agree(case):
    result = plan(case)
    answer = result.schedule.to_dict()
    assert Checker(as_job_list(result)).accept(answer) > 0
    assert schedule_jobs(case).to_dict()["jobs"] == answer["jobs"]


def test_the_starter_case_has_a_schedule_on_whatever_day_it_is_run():
    from maintopt.study.plan.schedule import schedule_plan

    case = load_case(ROOT / "maintopt" / "study" / "example")
    rows = plan(case).steps[0].rows
    for number in range(7):
        section = case.file.schedule.model_copy(update={"start": START + timedelta(number)})
        assert schedule_plan(case.changed(schedule=section), rows).jobs
