"""Judges the stops of a schedule in days from the case and the JSON. It shares no code with the product."""

import math
from collections import defaultdict
from datetime import date, timedelta
from itertools import pairwise

from tests.schedule.checker import need
from tests.schedule.pm_lists import accept, after

day_of = date.fromisoformat


def working_days(section):
    first, week = day_of(section["start"]), {None: 7, "Mon-Fri": 5}[section.get("working_days")]
    days = (first + timedelta(n) for n in range(section["periods"]))
    return [day for day in days if day.weekday() < week and str(day) not in section.get("holidays", ())]


def accept_stops(section, lines, answer):
    """Every stop by itself, and the members' jobs. Returns the stops' labour by trade and day."""
    jobs, labour = {job["id"]: job for job in answer["jobs"]}, defaultdict(float)
    need(len(jobs) == len(answer["jobs"]), "a job is listed twice")
    need(len({stop["id"] for stop in answer["stops"]}) == len(answer["stops"]), "two stops have one id")
    for line in lines:
        stops = [stop for stop in answer["stops"] if stop["line"] == line["name"]]
        offline = [job["id"] for job in jobs.values() if job["asset"] in line["assets"] and not job["online"]]
        need(
            sorted(offline) == sorted(name for stop in stops for name in stop["jobs"]),
            "work outside the stops",
        )
        need(all(one["end"] < following["start"] for one, following in pairwise(stops)), "stops overlap")
        for stop in stops:
            _accept_stop(section, line, stop, [jobs[name] for name in stop["jobs"]], labour)
    held = {name: stop["id"] for stop in answer["stops"] for name in stop["jobs"]}
    need(all(job["stop"] == held.get(name) for name, job in jobs.items()), "a job names the wrong stop")
    for pin in section.get("pins", ()):
        (found,) = (each for each in (*answer["jobs"], *answer["stops"]) if each["id"] == pin["job"])
        need(found["start"] == pin["start"], f"the pin of {pin['job']}")
    return labour


def _accept_stop(section, line, stop, jobs, labour):
    on_asset, by_trade, name = defaultdict(float), defaultdict(float), stop["id"]
    for job in jobs:
        need((job["start"], job["end"]) == (stop["start"], stop["end"]), f"the dates of {job['id']}")
        on_asset[job["asset"]] += job["labour_hours"] / job["crew"]
        by_trade[job["trade"] or "no trade"] += job["labour_hours"]
    total, longest = sum(by_trade.values()), max(on_asset.values())
    crews = [by_trade.get(crew["trade"], 0) / crew["people"] for crew in section.get("crews", ())]
    crews += [total / most for most in (line.get("stop_crew"), section.get("crew_limit")) if most]
    work = max(longest, *crews, 0)
    need(math.isclose(stop["length"], line.get("stop_duration", 0) + work), f"the length of {name}")
    if work > longest + 1e-9:
        need(stop["crew_limit"] and not stop["set_by"], f"a crew sets the length of {name}")
    else:
        (job,) = (job for job in jobs if job["id"] == stop["set_by"])
        need(math.isclose(on_asset[job["asset"]], longest), f"the job that sets the length of {name}")
    need(stop["people"].keys() == by_trade.keys(), f"the trades of {name}")
    for trade, people in stop["people"].items():
        crews = [job["crew"] for job in jobs if (job["trade"] or "no trade") == trade]
        need(max(crews) <= people <= sum(crews), f"the people of {name}")
        limited = line.get("stop_crew") or section.get("crew_limit") or section.get("crews")
        need(limited or people * work >= by_trade[trade] - 1e-9, f"too few people in {name}")
    days = [day for day in working_days(section) if stop["start"] <= str(day) <= stop["end"]]
    hours = section.get("working_hours", 24)
    need([str(days[0]), str(days[-1])] == [stop["start"], stop["end"]], f"{name} is not on working days")
    need(len(days) == math.ceil(stop["length"] / hours - 1e-9), f"the days of {name}")
    for number, day in enumerate(days):
        for trade, own in by_trade.items():
            labour[trade, day] += own * min(stop["length"] - number * hours, hours) / stop["length"]
    for each in section.get("blackouts", ()):
        if each["start"] <= stop["end"] and stop["start"] <= each["end"]:
            assets = set(each.get("assets", line["assets"]))
            barred = [job for job in jobs if job["task"] in each.get("tasks", ()) and job["asset"] in assets]
            need(
                not (barred if "tasks" in each else assets & set(line["assets"])), f"{name} is in a blackout"
            )


def accept_case(case, answer, *, fixed=False):
    """For routines that name their asset and give a tolerance in days. Returns the jobs that are late."""
    section, lines = case["schedule"], case["plan"]["lines"]
    labour, members = (
        accept_stops(section, lines, answer),
        {name for line in lines for name in line["assets"]},
    )
    inside = [each for each in case["routines"] if each["applies_to"] in members and not each.get("online")]
    late = [job for routine in inside for job in _accept_series(section, routine, answer, fixed)]
    # The other jobs are judged as ever, against what the stops leave of each crew.
    days = [day_of(section["start"]) + timedelta(n) for n in range(section["periods"])]
    left = [
        crew
        | {"hours": [crew["people"] * section["working_hours"] - labour[crew["trade"], day] for day in days]}
        for crew in section.get("crews", ())
    ]
    shift = sum(abs(job["shift"]) for job in answer["jobs"] if job["stop"])
    others = [job for job in answer["jobs"] if not job["stop"]]
    accept(
        case
        | {"routines": [each for each in case["routines"] if each not in inside]}
        | {"schedule": section | {"crews": left, "pins": [], "blackouts": []}},
        answer | {"jobs": others, "objective": answer["objective"] - shift, "bound": answer["bound"] - shift},
        [job["id"] for job in others if section.get("blackouts")],
    )
    return late


def _accept_series(section, routine, answer, fixed):
    """No visit goes missing: from one due date or stop to the next due date is never above the interval."""
    series, every = f"{routine['applies_to']}/{routine['name']}", routine["current_interval"]
    start, slack = day_of(section["start"]), timedelta(int(routine["tolerance"].split()[0]))
    jobs = [job for job in answer["jobs"] if job["id"] == f"{series}/{job['due']}"]
    put_off = {each["id"]: each for each in answer["deferred"] if each["id"].startswith(f"{series}/")}
    skipped = [each for each in put_off.values() if each["to"] is None]
    stops = {stop["id"]: stop for stop in answer["stops"]}
    since, over = day_of(routine.get("last_done", section["start"])), start + timedelta(section["periods"])
    for visit in sorted([*jobs, *skipped], key=lambda visit: visit["due"]) if not fixed else ():
        need(
            day_of(visit["due"]) <= after(since, every) + timedelta(3),
            f"a visit before {visit['id']} is lost",
        )
        due = stops[visit["stop"]]["id"][-10:] if "stop" in visit else visit["due"]
        since = max(start, *map(day_of, (visit["due"], due, visit.get("end", due))))
    if not fixed and after(since, every) + timedelta(3) < over:
        need("Left for the next schedule" in answer["words"], f"the last visit of {series} is lost")
        need(
            after(since, every) + max(slack, timedelta(31)) + timedelta(7) >= over,
            f"{series} is left too soon",
        )
    if most := routine.get("max_interval"):
        done = [routine["last_done"]] if "last_done" in routine and not (jobs and jobs[0]["overdue"]) else []
        for one, following in pairwise([*map(day_of, done + [job["start"] for job in jobs]), over]):
            need(following <= after(one, most), f"{series} passes its max_interval after {one}")
    excused = {*put_off, *(job["id"] for job in jobs if job["overdue"])}
    return [
        job["id"]
        for job in jobs
        if day_of(job["start"]) > day_of(job["due"]) + slack and job["id"] not in excused
    ]
