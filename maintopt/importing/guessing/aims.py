"""What only the planner knows: what downtime and labour cost, what criticality weighs, the working week."""

from __future__ import annotations

import re
from collections.abc import Sequence

from maintopt.importing.guessing.styles import take_figures
from maintopt.importing.interview import Interview, amount
from maintopt.importing.vocabulary.spelling import Words
from maintopt.importing.writing.commented_yaml import Noted, Tree
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.fields import split_cell

DOWNTIME_COST = "downtime cost"
_GRADES = (
    (Words("c с d low- minor non not no niedrig- gering- baj- низк-"), "1"),
    (Words("b б в med- moderate important mittel- средн-"), "2"),
    (Words("a а high- critical vital yes hoch- kritisch alt- crític- высок- критич-"), "4"),
)


def figure(value: float) -> str:
    """With no doubt about its decimal mark."""
    text = f"{value:.10f}".rstrip("0").rstrip(".")
    return f"{text}0" if re.search(r"\.[0-9]{3}$", text) else text


def plan_section(assets: Recipe, style: Style, interview: Interview) -> Tree:
    """Also puts each asset's weight or downtime cost into its source."""
    own = "downtime_cost" in assets.view
    without = "each asset's own is read" if own else "the plan aims for the least downtime at today's spend"
    text = "What does an hour of downtime cost?"
    answer = interview.ask(DOWNTIME_COST, "costs", text, "", f"With no answer, {without}.", "money")
    cost = amount(answer) if answer else 0.0
    if own and not cost:
        take_figures(assets, "downtime_cost", "downtime_cost", cell_types.money_per(1).read, style, interview)
        return {"objective": Noted("cost", "The least spend and cost of downtime together")}
    weights, entries = _weights(assets, bool(cost), interview), Entries()
    for grade, weight in weights.items():
        entries.exact(grade, figure(weight * (cost or 1)))
    if cost:
        assets.defaults["downtime_cost"] = Noted(figure(cost), "An hour")
        if set(weights.values()) - {1}:
            assets.take("downtime_cost", "criticality", values=entries.pattern(ANY, figure(cost)))
        return {"objective": Noted("cost", "The least spend and cost of downtime together")}
    if weights:
        assets.take("importance", "criticality", values=entries.pattern(ANY, figure(min(weights.values()))))
    return {
        "objective": Noted("downtime", "No cost of downtime is given, so the aim is the least of it"),
        "relative_budget": Noted("100%", "Of today's spend, as the log gives it"),
    }


def _weights(assets: Recipe, priced: bool, interview: Interview) -> dict[str, float]:
    grades: Sequence[str] = sorted({grade.upper(): 0 for grade in assets.view.counts("criticality") if grade})
    if len(grades) < 2:
        return {}
    weights = {}
    for grade in grades:
        default = next((weight for words, weight in _GRADES if words(grade)), "")
        reason = "Each grade weighs twice the one below."
        if priced:
            default, reason = "1", "The cost of an hour down is multiplied by this."
        elif not default:
            default, reason = "1", "Lists differ in which end is the most critical, so all weigh alike."
        text = f"What does an hour down weigh at criticality {grade}?"
        answer = interview.ask(f"criticality {grade}", "criticality", text, default, reason, "number")
        weights[grade] = cell_types.non_negative(answer, Style())
    return weights


def labour_rate(is_needed: bool, interview: Interview) -> float:
    default, reason = "", "It prices work that has hours but no cost."
    if is_needed:
        default, reason = (
            "50",
            "The files give no costs, so work is priced by its hours. This rate is invented.",
        )
    answer = interview.ask(
        "labour rate", "costs", "What does an hour of labour cost?", default, reason, "money"
    )
    return amount(answer) if answer else 0.0


def running_hours(assets: Recipe, style: Style, in_hours: bool, interview: Interview) -> None:
    if "hours_per_year" in assets.view:
        take_figures(assets, "hours_per_year", "hours_per_year", cell_types.positive_time, style, interview)
    elif in_hours:
        text, reason = (
            "How many hours a year do the assets run?",
            "Some PMs go by running hours. This is all year.",
        )
        hours = cell_types.time(interview.ask("running hours", "week", text, "8760", reason, "time"), Style())
        assets.defaults["hours_per_year"] = Noted(f"{figure(hours)} h", interview.why())


def schedule_section(interview: Interview) -> Tree:
    usual = "The usual week."
    days = interview.ask(
        "working days", "week", "On which days is planned work done?", "Mon-Fri", usual, "days"
    )
    hours = interview.ask("hours a day", "week", "For how many hours a day?", "8", usual, "time")
    return {
        "working_days": list(split_cell(days, names=True)),
        "working_hours": f"{figure(cell_types.time(hours, Style()))} h",
    }
