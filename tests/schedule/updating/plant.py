"""An invented plant that is scheduled month by month, and a calendar program's store of events."""

import datetime as dt
import random

import icalendar

import maintopt
from maintopt.report.calendar_file import calendar_bytes

START = dt.date(2027, 1, 4)
CYCLE = ["inspection", "inspection", "repair", "inspection", "overhaul"]


def day(text):
    return dt.date.fromisoformat(text)


def order(asset, text, on, kind="PM", **more):
    return {"asset": asset, "text": text, "kind": kind, "start": f"{on} 08:00", "end": f"{on} 11:00"} | more


def routine(name, every, **more):
    return {"name": name, "action": "keep", "duration": 2, "cost": 10, "current_interval": every} | more


def pumps(*routines, orders=(), start=START, assets=("P1",), history=None, **schedule):
    case = {
        "format": 1,
        "assets": [{"id": each} if isinstance(each, str) else each for each in assets],
        "routines": list(routines),
        "schedule": {"start": start, **schedule},
    }
    if orders or history:
        case["history"] = {"orders": list(orders), "failures": ["CM"], **(history or {})}
    return case


def boilers(orders=(), start=START, asset=None, policy=None, history=None, **schedule):
    return {
        "format": 1,
        "assets": [{"id": "B1", "type": "boiler", "shape": 2, "scale": 20_000, **(asset or {})}],
        "tasks": [
            {"name": "inspection", "duration": 2, "cost": 50, "renewal": 0},
            {"name": "repair", "duration": 6, "cost": 400, "renewal": 0.5},
            {"name": "overhaul", "duration": 20, "cost": 3000},
        ],
        "repairs": [{"name": "rebuild", "duration": 30, "cost": 6000}],
        "policies": [{"name": "cycle", "cycle": CYCLE, "interval": "1200 h", **(policy or {})}],
        "history": {"orders": list(orders), "failures": ["CM"], "renewals": ["CM"], **(history or {})},
        "schedule": {"start": start, **schedule},
    }


def plant(orders, start, **schedule):
    case = boilers(orders, start, working_days="Mon-Fri", working_hours=8, **({"crew_limit": 2} | schedule))
    boiler = {"shape": 2, "scale": 20_000}
    case["assets"] = [
        {"id": "B1", "type": "boiler", "last_task_date": "2026-12-10", "last_task_place": 2, **boiler},
        {"id": "B2", "type": "boiler", "hours_per_year": 6100, **boiler},
        {"id": "B3", "type": "heater", "last_overhaul": "2026-11-30", **boiler},
        {"id": "P1", "type": "pump"},
        {"id": "P2", "type": "pump", "hours_per_year": 5000},
    ]
    case["policies"] = [
        {"name": "cycle", "applies_to": "boiler", "cycle": CYCLE, "interval": "1000 h"},
        {
            "name": "cycle",
            "applies_to": "heater",
            "cycle": CYCLE,
            "interval": "2 months",
            "basis": "calendar",
        },
    ]
    case["routines"] = [
        routine("grease", "monthly", online=True, last_done="2026-12-31", applies_to="pump"),
        routine("filter", "900 h", counts_from="completion", applies_to="pump"),
        routine("valve test", "3 months", max_interval="100 d", applies_to="pump"),
        routine("seal", "2 y", duration=12, applies_to="pump"),
        routine("round", "2 weeks", online=True, applies_to="P1"),
    ]
    return case


def scheduled(case, folder=None, previous=None):
    """Saves only the calendar, which is all that the next run reads."""
    result = maintopt.schedule_jobs(case, previous=previous)
    assert result.answered, result.reason
    if folder:
        folder.mkdir(exist_ok=True)
        (folder / "schedule.ics").write_bytes(calendar_bytes(result))
    return result


def dates(result, task=None, key="start"):
    return [str(getattr(job, key)) for job in result.jobs if task in (None, job.task)]


def warned(result):
    return " ".join(map(str, result.warnings))


class Store:
    """Keeps each UID's event of the highest SEQUENCE. Strictly: an equal one is no news."""

    def __init__(self):
        self.events = {}

    def apply(self, events):
        assert len({each["uid"] for each in events}) == len(events)
        for each in events:
            if each["uid"] not in self.events or each["sequence"] > self.events[each["uid"]]["sequence"]:
                self.events[each["uid"]] = each

    def jobs(self):
        live = (each for each in self.events.values() if each["status"] != "CANCELLED")
        return sorted((each["job"], each["start"], each["end"]) for each in live)


def events_in(folder):
    calendar = icalendar.Calendar.from_ical((folder / "schedule.ics").read_bytes())
    return [
        {
            "uid": str(each["uid"]),
            "sequence": int(each.get("sequence", 0)),
            "status": str(each.get("status", "")),
            "job": str(each["description"]).split("\n")[0].partition(": ")[2],
            "start": each.decoded("dtstart"),
            "end": each.decoded("dtend") - dt.timedelta(1),
        }
        for each in calendar.walk("VEVENT")
    ]


def booked(result):
    return sorted((job.id, job.start, job.end) for job in (*result.jobs, *result.stops))


def a_month(result, until, rng: random.Random, late=0.15, missed=0.1, breakdowns=0.3):
    """The work orders before `until`, the jobs that they did, and the PMs that did not go to plan."""
    orders, done, upset, waiting = [], [], set(), set()
    for job in result.jobs:
        series, luck = job.work.series, rng.random()
        if job.start >= until or series in waiting:
            continue
        by = dt.timedelta(rng.randint(1, 9) if luck < late else 0)
        if late <= luck < late + missed or job.end + by >= until:
            waiting.add(series)
            orders.append(order(job.asset, job.task, job.start, status=rng.choice(["Open", "Cancelled"])))
        else:
            text = rng.choice([str.upper, str.title, str])(job.task)
            orders.append(
                order(job.asset, text, job.start + by, end=f"{job.end + by} 11:00", status="Closed")
            )
            done.append(job)
        upset |= {series} if by or series in waiting else set()
    for asset in ("B1", "B2", "B3", "P1"):
        if rng.random() < breakdowns / 2:
            orders.append(
                order(
                    asset,
                    "leak",
                    until - dt.timedelta(1),
                    "CM",
                    start=f"{until - dt.timedelta(1)} 20:00",
                    end=f"{until - dt.timedelta(1)} 23:00",
                )
            )
            upset.add(asset)
    return orders, done, upset
