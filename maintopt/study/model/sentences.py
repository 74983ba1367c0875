"""A solved model in sentences: the answer, what to do next, and how it was found."""

from __future__ import annotations

import math

from maintopt import phrases
from maintopt.advice import Output, Setting
from maintopt.case.graph.file import quoted
from maintopt.errors import some_of
from maintopt.markov.transient.course import SETTLED
from maintopt.numerics.near_best import NEAR
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.course import OverTime, lacks_start
from maintopt.study.model.figures import SolvedGraph
from maintopt.study.model.strategies import most_listed
from maintopt.units import HOURS_PER_YEAR

_MOST_TOLD = 3  # components whose choices get sentences; the table has them all


def sentences(solved: SolvedGraph | SolvedParts, course: OverTime | None) -> list[str]:
    whole = solved.headline
    down = phrases.hours(whole.unavailability * HOURS_PER_YEAR)
    if 0 < whole.unavailability < 1e-9:
        told = [
            f"In the long run, unavailability is {phrases.probability(whole.unavailability)}: {down} a year."
        ]
    else:
        told = [f"In the long run, availability is {phrases.share(whole.availability)}: {down} down a year."]
    if whole.cost_rate:
        cost = phrases.money(whole.cost_rate * HOURS_PER_YEAR, solved.model.file.currency)
        told[0] += f" The cost is {cost} a year."
    if isinstance(solved, SolvedGraph):
        told += _about_graph(solved)
    else:
        named = zip(solved.names, solved.parts, strict=True)
        own = [f"{name}: {' '.join(about)}" for name, part in named if (about := _about_graph(part))]
        told += own[:_MOST_TOLD]
    if course and course.settling_time is None:
        told.append("No time was found after which point availability stays settled.")
    elif course and course.settling_time:
        told.append(f"Point availability settles after about {phrases.time(course.settling_time)}.")
    return told


def _about_graph(solved: SolvedGraph) -> list[str]:
    told, names = [], solved.model.names
    if len(solved.endings) > 1:
        ends = some_of(f"{phrases.share(chance)} in ({quoted(states)})" for states, chance in solved.endings)
        told.append(
            f"The graph has {len(solved.endings):,} closed classes, so the long run depends on the start. "
            f'From "{names[solved.origin]}" it ends with the chances {ends}.'
        )
    elif solved.dead_end and solved.graph.up.any():
        told.append(f"The graph ends in {quoted(solved.endings[0][0])}, and is never up again.")
    if solved.strategy_count > 1:
        count = f"{solved.strategy_count:,}" if solved.strategy_count < 10**15 else "all the"
        chosen = some_of((f"{state}: {own}" for state, own in solved.best.variants.items()), most=8)
        told.append(f"The best of {count} strategies for {solved.optimise} is {chosen}.")
        if open_ended := sum(bool(one.note) for one in solved.strategies):
            told.append(f"Not ranked, for want of a best interval: {open_ended:,} of them.")
    if solved.best.tied:
        told.append(
            f"{quoted(solved.model.free)} cannot change {solved.optimise}, so {solved.times_goal} decides."
        )
    return told + [_about_time(solved, name, time) for name, time in solved.times_of(solved.best).items()]


def _about_time(solved: SolvedGraph, name: str, time: float) -> str:
    goal, allowed = solved.times_goal, solved.model.free[name]
    if math.isnan(time):
        return f'"{name}" plays no part in this strategy.'
    if math.isinf(time):
        return f'The best "{name}" for {goal} is never: no finite time does better.'
    bound = ", its min" if time == allowed.low else ", its max" if time == allowed.high else ""
    low, high = solved.near_best[name]
    span = f"from {phrases.span(low)} " + ("up" if math.isinf(high) else f"to {phrases.span(high)}")
    near = f" Anything {span} adds at most {NEAR:.0%} to the {'cost' if goal == 'cost' else 'downtime'}."
    return f'The best "{name}" for {goal} is {phrases.time(time)}{bound}.{near * (low < high)}'


def next_steps(solved: SolvedGraph | SolvedParts, followed: bool, swept: bool) -> list[str]:
    steps, down = [], solved.headline.unavailability
    if isinstance(solved, SolvedParts):
        gain, name = max(zip(solved.gains, solved.names, strict=True))
        if gain > 0 and len(solved.names) > 1:
            steps.append(
                f'Improve "{name}" first: it causes {phrases.share(min(gain / down, 1))} of the downtime.'
            )
    else:
        worst = max(solved.states, key=lambda state: state.share * (not state.up))
        if solved.dead_end and solved.graph.up.any():
            steps.append("If the asset is in fact mended or replaced in the end, add that transition.")
        elif down > 0:
            share = phrases.share(min(worst.share / down, 1))
            steps.append(
                f'To gain availability, look first at "{worst.name}": it holds {share} of the downtime.'
            )
        if (solved.model.free or solved.strategy_count > 1) and solved.headline.cost_rate:
            other = "availability" if solved.optimise == "cost" else "cost"
            if not solved.best.tied:
                steps.append(f"To see the best choice for {other}, add {Setting('optimise', other)}.")
    if not followed:
        need = "name the start state and " if lacks_start(solved) else ""
        steps.append(f"For the course over time, {need}add {Setting('at', [100, 1000, 8760])}.")
    if not swept and (name := next(iter(solved.model.measures), "")):
        steps.append(f"To see how much a figure matters, add {Setting('sweep', {name: 'FROM..TO'})}.")
    return steps or [f"To keep these figures as a report and a workbook, {Output():add}."]


def method(solved: SolvedGraph | SolvedParts, course: OverTime | None) -> list[str]:
    parts = [solved] if isinstance(solved, SolvedGraph) else solved.parts
    told = [
        "The long run is numerical, from the embedded chain and the mean stays, to about 10 digits however "
        "rare a state is. A year is 8,760 h. Every clock starts afresh when a state is entered."
    ]
    if isinstance(solved, SolvedParts):
        how = f"one chain of {len(solved.full.up):,} states" if solved.full else "the product form"
        told.append(
            f"The components are independent: each runs and is mended whatever the others do. "
            f"They are combined by {how}. Every stop of the whole counts as a failure."
            + f" Reliability and the time to the first failure need {Setting('full', True)}."
            * (not solved.full)
        )
    elif planned := [state.name for state in solved.states if state.kind == "task"]:
        told.append(
            f"Counted as planned work, not as failures: {quoted(planned)}. A state's kind changes that."
        )
    if any(part.model.free for part in parts):
        several = any(len(part.model.free) > 1 for part in parts)
        told.append(
            "The optimal times were searched in turn until none moved, which is no proof of the best."
            if several
            else "The optimal time was searched on a grid over its whole range, and then refined."
        )
    if past := [part for part in parts if not part.all_listed]:
        most = most_listed(past[0].model)
        proof = (
            "It was run at many times, which is no proof"
            if any(part.model.free for part in past)
            else "That proves it best"
        )
        told.append(f"Past {most:,} strategies, only the best is given, by policy iteration. {proof}.")
    elif any(part.strategy_count > 1 for part in parts):
        told.append("Every strategy was worked out and ranked.")
    if course:
        error = f"to within about {course.error:.0e}" if course.error else "exact but for rounding"
        told.append(
            f"The course over time is by {course.method}, {error}. Settled means within {SETTLED:.0%} of the "
            "long-run unavailability, or of the availability if that is less."
        )
    return told
