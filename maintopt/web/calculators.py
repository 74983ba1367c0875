"""The three calculators that need no file: their fields, and the study behind each."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from maintopt.errors import InputError, Place
from maintopt.report.page import Page
from maintopt.report.views import page_of
from maintopt.study.result import Result

Values = Mapping[str, str]


@dataclass(frozen=True)
class Field:
    name: str
    label: str
    hint: str = ""
    example: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    lines: int = 0


@dataclass(frozen=True)
class FieldSet:
    title: str
    fields: Sequence[Field]
    folded: bool = False


@dataclass(frozen=True)
class Calculator:
    title: str
    about: str
    button: str
    groups: Sequence[FieldSet]
    study: Callable[[Values], Result]

    def solve(self, values: Values) -> tuple[Result, Page]:
        names = [each.name for group in self.groups for each in group.fields]
        result = self.study({name: values[name].strip() for name in names if values.get(name, "").strip()})
        return result, page_of(result)


def _interval(values: Values) -> Result:
    from maintopt.study.interval.run import best_interval

    figures = {name: value for name, value in values.items() if name != "optimise"}
    return best_interval(figures, values.get("optimise"))


def _station(values: Values) -> Result:
    from maintopt.study.system.run import solve_station

    if "machines" not in values:
        raise InputError("Say how many machines there are.", Place(key="machines"))
    return solve_station(**values)


def _life_fit(values: Values) -> Result:
    from maintopt.study.fit.run import fit_pasted
    from maintopt.units import parse_number

    try:
        shape = parse_number(values["shape"]) if "shape" in values else None
    except ValueError as error:
        raise InputError(str(error), Place(key="shape")) from None
    return fit_pasted(values.get("times", ""), law=values.get("law"), shape=shape)


_LAWS = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "gamma": "gamma",
    "normal": "normal",
}
_AS_NEW = "The chance that it leaves the asset as new. 100% if empty"

_INTERVAL = (
    FieldSet(
        "The asset",
        (
            Field("shape", "Shape", "1 is failure at random; 2 to 4 is wear-out", "2.5"),
            Field("mean_life", "Mean life", "The MTBF from new, with no PM", "9000 h"),
            Field("hidden_share", "Hidden failures", "The share that only a task finds", "0%"),
            Field("downtime_cost", "Cost of an hour down", "", "400"),
        ),
    ),
    FieldSet(
        "The PM task and the repair after a failure",
        (
            Field("task_duration", "Task duration", "How long the asset is down", "6 h"),
            Field("task_cost", "Task cost", "", "1400"),
            Field("repair_duration", "Repair duration", "How long the asset is down", "36 h"),
            Field("repair_cost", "Repair cost", "", "7000"),
        ),
    ),
    FieldSet(
        "The interval",
        (
            Field(
                "optimise",
                "Aim",
                choices={"availability": "greatest availability", "cost": "least total cost"},
            ),
            Field(
                "rhythm",
                "After a repair",
                choices={"": "the interval starts again", "fixed": "the dates stay (block replacement)"},
            ),
            Field("current_interval", "Today's interval", "To compare with"),
            Field("interval_step", "Round to a multiple of", "Such as 1 week"),
            Field("discount_rate", "Discount rate", "A year, such as 5%, for the least present value"),
        ),
    ),
    FieldSet(
        "If the task is an inspection for a failure that gives warning",
        (
            Field(
                "pf_interval", "P-F interval", "For how long the coming failure can be seen, such as 2 months"
            ),
            Field("planned_duration", "Planned repair's duration", "When it is caught in time"),
            Field("planned_cost", "Planned repair's cost"),
            Field(
                "online",
                "During the inspection",
                choices={"": "the asset is stopped", "true": "the asset runs"},
            ),
        ),
        folded=True,
    ),
    FieldSet(
        "More figures",
        (
            Field("law", "Failure distribution", choices={"": "Weibull if there is a shape", **_LAWS}),
            Field("scale", "Scale", "In place of the mean life"),
            Field("failure_cost", "Cost of a failure", "Beside its repair"),
            Field("hours_per_year", "Hours a year in use", "8760 if empty"),
            Field("task_renewal", "Task renewal", f"{_AS_NEW}; 0 for an inspection"),
            Field("repair_renewal", "Repair renewal", _AS_NEW),
            Field(
                "detection",
                "Detection",
                "The chance that the task finds a hidden or coming failure. 100% if empty",
            ),
            Field("false_alarm", "False alarm", "The chance of a needless repair"),
            Field("induced_failure", "Induced failure", "The chance that the task leaves a hidden failure"),
            Field("min_interval", "Shortest interval", "min_interval"),
            Field("max_interval", "Longest interval", "max_interval"),
            Field("min_availability", "Least availability", "Stops an interval that has no best"),
        ),
        folded=True,
    ),
)
_STATION = (
    FieldSet(
        "The machines",
        (
            Field("machines", "Machines", "All alike", "3"),
            Field("needed", "Machines needed", "How many must work", "2"),
            Field("failure_rate", "Failure rate", "Of one; a bare number is per hour", "4 per year"),
            Field("repair_rate", "Repair rate", "Of one; a bare number is per hour", "0.5 per day"),
        ),
    ),
    FieldSet(
        "Output, spares and crews",
        (
            Field("capacity", "Output of one machine", "", "100"),
            Field("load", "Load", "Steady, in the unit of output"),
            Field(
                "standby",
                "Spare machines",
                choices={"": "run (hot)", "warm": "idle (warm)", "cold": "cannot fail (cold)"},
            ),
            Field("crews", "Repair crews", "Unlimited if empty"),
        ),
    ),
    FieldSet(
        "More figures",
        (
            Field("mean_life", "MTBF", "Mean life, in place of the failure rate"),
            Field("mean_repair", "MTTR", "Mean repair time, in place of the repair rate"),
            Field("standby_factor", "Failure rate of an idle spare", "As a share of a running machine's"),
        ),
        folded=True,
    ),
)
_LIFE_FIT = (
    FieldSet(
        "The lives",
        (
            Field(
                "times",
                "Times",
                "One a line, with a + after each that has not failed yet. Or paste a table from Excel "
                "with the headers time, event, entry, count and group",
                "2100\n4700\n5900\n6800\n7400\n8300\n9100\n9900\n10600\n11800\n6000+\n12000+",
                lines=12,
            ),
            Field("law", "Failure distribution", choices={"": "compare all", **_LAWS}),
            Field("shape", "Known shape", "If you know it from experience, only the scale is fitted"),
        ),
    ),
)

CALCULATORS = {
    "interval": Calculator(
        "Best interval", "How often to service one asset.", "Find the best interval", _INTERVAL, _interval
    ),
    "station": Calculator(
        "Station", "What a station of like machines delivers.", "Work out the station", _STATION, _station
    ),
    "life-fit": Calculator(
        "Life fit",
        "The failure distribution that times to failure show.",
        "Fit the life",
        _LIFE_FIT,
        _life_fit,
    ),
}
