"""Judges a schedule from its section alone, day by day. It shares no code with the product."""

import itertools
import math
from collections import defaultdict
from datetime import date, timedelta

_SLACK = 1e-7


class Broken(AssertionError):
    pass


def need(holds, what):
    if not holds:
        raise Broken(what)


def in_period(value, period):
    return value[period] if isinstance(value, list) else value


class Checker:
    """For sections in days or weeks.

    A job may carry `longest_gap`, from the start of the one before it; a `series`, within which alone jobs
    keep their order; and `online`.
    """

    def __init__(self, section):
        self.section, self.jobs = section, section["jobs"]
        length, first = {"1 d": 1, "1 week": 7}[section["period"]], date.fromisoformat(section["start"])
        self.days = [
            [first + timedelta(p * length + d) for d in range(length)] for p in range(section["periods"])
        ]
        weekdays = {None: 7, "Mon-Fri": 5, "Mon-Thu": 4}[section.get("working_days")]
        holidays = section.get("holidays", ())
        self.worked = [
            [d for d in own if d.weekday() < weekdays and str(d) not in holidays] for own in self.days
        ]
        self.hours = [len(days) * section.get("working_hours", 24) for days in self.worked]
        described = [*({"asset": a["id"], **a} for a in section.get("assets", ())), *self.jobs]
        self.size = {row["asset"]: row["capacity"] for row in described if "capacity" in row}
        self.rate = {
            row["asset"]: row["forced_outage_rate"] for row in described if "forced_outage_rate" in row
        }
        self.pins = {pin["job"]: pin["period"] for pin in section.get("pins", ())}

    def window(self, job):
        if job["id"] in self.pins:
            return [self.pins[job["id"]]]
        return range(job.get("earliest", 1), min(job.get("latest", math.inf), len(self.days)) + 1)

    def labour(self, job, start):
        """Labour hours by period, from the job's first period to its last."""
        need(start in self.window(job) and self.hours[start - 1], f"{job['id']} cannot start in {start}")
        crew, left, found = list(job["crew"]), job.get("duration"), {}
        for period in range(start - 1, len(self.days)):
            hours = self.hours[period]
            if left is None:
                found[period] = hours and hours * crew.pop(0)
            else:
                found[period], left = min(left, hours) * crew[0], left - min(left, hours)
            if not crew or left == 0:
                return found
        raise Broken(f"{job['id']} overruns the horizon")

    def value(self, starts):
        """The objective of these start periods, one a job. Raises `Broken` unless they keep every limit."""
        out, labour, at_once, last = defaultdict(set), defaultdict(float), defaultdict(float), {}
        for job, start in zip(self.jobs, starts, strict=True):
            own, asset = self.labour(job, start), job["asset"]
            series = job.get("series", asset)
            began, ended = last.get(series, (start, 0))
            need(start > ended, f"{job['id']} is out of order")
            need(start - began <= job.get("longest_gap", math.inf), f"the gap before {job['id']} is too long")
            last[series] = start, max(own) + 1
            for period, hours in own.items():
                out[period] |= set() if job.get("online") else {asset}
                for trade in {"all", job.get("trade")}:
                    labour[trade, period] += hours
                    at_once[trade, period] = max(
                        at_once[trade, period], job["crew"][0] * ("duration" in job and hours > 0)
                    )
        for period in range(len(self.days)):
            self.check_crews(period, labour, at_once)
            self.check_outages(period, out[period])
        return self.objective(starts, out, labour)

    def check_crews(self, period, labour, at_once):
        section = self.section
        everyone = {"trade": "all", "people": section.get("crew_limit"), "hours": section.get("crew_hours")}
        for crew in (everyone, *section.get("crews", ())):
            key, what = (crew["trade"], period), f"crew {crew['trade']} in period {period + 1}"
            if (people := in_period(crew.get("people"), period)) is not None:
                need(labour[key] <= people * self.hours[period] + _SLACK and at_once[key] <= people, what)
            if (hours := in_period(crew.get("hours"), period)) is not None:
                need(labour[key] <= hours + _SLACK, what)

    def check_outages(self, period, out):
        section, days = self.section, self.days[period]
        for each in section.get("exclusions", ()):
            need(len(out & set(each["assets"])) <= each["max_out"], f"exclusion in period {period + 1}")
        for each in section.get("blackouts", ()):
            if any(each["start"] <= str(day) <= each["end"] for day in days):
                need(not out & set(each.get("assets", out)), f"blackout in period {period + 1}")
        margin = self.demand(period) * section.get("reserve_margin", 0)
        need(self.reserve(period, out) >= margin - _SLACK, f"reserve in period {period + 1}")

    def demand(self, period):
        return in_period(self.section.get("demand", 0), period)

    def reserve(self, period, out):
        return sum(size for asset, size in self.size.items() if asset not in out) - self.demand(period)

    def risk(self, period, out):
        outputs = {0: 1.0}
        for asset in self.size.keys() - out:
            before, outputs = outputs, defaultdict(float)
            for output, chance in before.items():
                outputs[output] += chance * self.rate[asset]
                outputs[output + self.size[asset]] += chance * (1 - self.rate[asset])
        return (
            24
            * len(self.days[period])
            * sum(p for output, p in outputs.items() if output < self.demand(period))
        )

    def objective(self, starts, out, labour):
        goal, periods = self.section.get("objective", "min_shift"), range(len(self.days))
        if goal == "min_shift":
            pairs = zip(self.jobs, starts, strict=True)
            return sum(
                job.get("weight", 1) * abs(start - job.get("due", job.get("earliest", 1)))
                for job, start in pairs
            )
        if goal == "level_crew":
            return sum(
                (hours / self.hours[p]) ** 2
                for (trade, p), hours in labour.items()
                if hours and trade != "all"
            )
        if goal == "level_reserve":
            return sum(self.reserve(period, out[period]) ** 2 for period in periods)
        return sum(self.risk(period, out[period]) for period in periods)

    def accept(self, answer):
        """Check the JSON of a schedule, with its dates, and return its objective."""
        placed = {job["id"]: job for job in answer["jobs"]}
        need(len(answer["jobs"]) == len(self.jobs), "each job must be listed once")
        starts = [placed[job["id"]]["start_period"] for job in self.jobs]
        value = self.value(starts)
        for job, start in zip(self.jobs, starts, strict=True):
            days = str(self.worked[start - 1][0]), str(self.worked[max(self.labour(job, start))][-1])
            need((placed[job["id"]]["start"], placed[job["id"]]["end"]) == days, f"the dates of {job['id']}")
        need(
            math.isclose(answer["objective"], value, rel_tol=1e-9, abs_tol=1e-12), f"the objective is {value}"
        )
        need(answer["bound"] <= answer["objective"], "the bound is above the objective")
        return value

    def brute_force(self):
        """The least objective of all schedules, or None if there is none."""
        best = None
        for starts in itertools.product(*map(self.window, self.jobs)):
            try:
                value = self.value(starts)
            except Broken:
                continue
            best = value if best is None else min(best, value)
        return best
