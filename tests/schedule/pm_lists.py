"""PM lists as cases, and their schedules judged afresh from the case by the checker."""

from calendar import monthrange
from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import yaml

import maintopt
from tests.schedule.checker import Checker, need


def routine(name="pm", every="monthly", **more):
    return {"name": name, "action": "keep", "duration": 2, "cost": 100, "current_interval": every, **more}


def case_of(*routines, assets=({"id": "a"},), tables=(), **section):
    schedule = {"start": "2027-01-04", "period": "1 d", "periods": 365, **section}
    return {"assets": list(assets), "routines": list(routines), "schedule": schedule, **dict(tables)}


def fault(name, **policy):
    """A file of faults/, with these columns added to its policy."""
    case = yaml.safe_load((Path(__file__).parent / "faults" / f"{name}.yaml").read_text(encoding="utf-8"))
    case["policies"][0] |= policy
    return case


def scheduled(case):
    result = maintopt.schedule_jobs({"format": 1, **case})
    told = [*result.sentences(), *result.next_steps(), *result.method(), *map(str, result.warnings)]
    return result.to_dict() | {"words": " ".join(told)}


def dates(answer, task=None, key="start", asset=None):
    own = (job for job in answer["jobs"] if task in (None, job["task"]) and asset in (None, job["asset"]))
    return [job[key] for job in own]


def after(day, interval, times=1):
    """`interval` is "3 months" or "10 days"."""
    number, unit = interval.split()
    if unit == "days":
        return day + timedelta(int(number) * times)
    year, month = divmod(day.year * 12 + day.month - 1 + int(number) * times, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def random_list(draw):
    lines = []
    for asset in "abc":
        for number in range(draw.randint(1, 3)):
            every, slack = draw.choice([("14 days", 3), ("1 months", 5), ("45 days", 6), ("2 months", 9)])
            line = routine(f"pm{number}", every, applies_to=asset, tolerance=f"{slack} d")
            line |= {
                "duration": draw.choice([1, 3]),
                "trade": draw.choice("xy"),
                "online": draw.random() < 0.4,
            }
            line["counts_from"] = draw.choice(["due", "completion"])
            if draw.random() < 0.7:
                line["last_done"] = str(date(2027, 1, 3) - timedelta(draw.randint(0, 40)))
            lines.append(line | ({"max_interval": every} if draw.random() < 0.3 else {}))
    return case_of(
        *lines,
        assets=[{"id": name} for name in "abc"],
        periods=110,
        working_days="Mon-Fri",
        working_hours=8,
        crews=[{"trade": trade, "people": 1} for trade in "xy"],
        exclusions=[{"assets": ["a", "b"], "max_out": 1}],
    )


def accept(case, answer, may_move=()):
    """For routines that name their asset and give a tolerance in days. `may_move` are ids of any window."""
    section, jobs = case["schedule"], []
    start = date.fromisoformat(section["start"])
    for line in case["routines"]:
        series = f"{line['applies_to']}/{line['name']}"
        own = [job for job in answer["jobs"] if job["id"] == f"{series}/{job['due']}"]
        slack = int(line["tolerance"].split()[0])
        for job in own:
            need(job["task"] == line["name"] and job["cost"] == line["cost"], f"the task of {job['id']}")
            due = (date.fromisoformat(job["due"]) - start).days + 1
            free = job["overdue"] or job["id"] in may_move
            window = {} if free else {"earliest": max(due - slack, 1), "latest": due + slack}
            kept = {key: line[key] for key in ("duration", "trade", "online") if key in line}
            known = {"id": job["id"], "asset": job["asset"], "series": series, "crew": [line.get("crew", 1)]}
            jobs.append({"due": job["start_period"] - job["shift"] if free else due} | known | window | kept)
        if most := line.get("max_interval"):
            done = [line["last_done"]] if "last_done" in line and not own[0]["overdue"] else []
            days = [date.fromisoformat(day) for day in done + [job["start"] for job in own]]
            for one, following in pairwise([*days, start + timedelta(section["periods"])]):
                need(following <= after(one, most), f"{series} passes its max_interval after {one}")
    sizes = [{"id": asset["id"], "capacity": asset.get("capacity", 0)} for asset in case["assets"]]
    return Checker({**section, "jobs": jobs, "assets": sizes}).accept(answer)
