"""A system's result in words: the answer, its method, and what to do next."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt import phrases
from maintopt.advice import Edit, Setting, Study
from maintopt.case.system.file import System
from maintopt.errors import some_of
from maintopt.solver import Status
from maintopt.study.system.figures import SystemFigures
from maintopt.system.adequacy import Adequacy
from maintopt.system.importance import single_points
from maintopt.system.lives import LONGEST
from maintopt.system.sizing import Goal, Sizing
from maintopt.system.structure import MachineGroup, groups_of
from maintopt.units import HOURS_PER_YEAR

_METHODS = {
    "independent": "convolution of independent units",
    "product": "the closed form for shared crews",
    "chain": "a Markov chain that counts like units together",
    "renewal": "a semi-Markov process, integrated numerically",
}
_AGES = 1e4 * HOURS_PER_YEAR  # a longer time is said in hours alone


def _standby(factor: float, switch: float) -> list[str]:
    warm = f"warm standby at {phrases.share(factor)} of the failure rate"
    unsure = [f"a switch that works {phrases.share(switch)} of the time"] * (switch < 1)
    return [{0.0: "cold standby", 1.0: "hot standby"}.get(factor, warm), *unsure]


def arrangement(group: MachineGroup) -> str:
    """Such as "2 of 3 needed, cold standby, 1 crew"."""
    parts = [f"{group.size:,} in series" if group.series else f"{group.needed:,} of {group.size:,} needed"]
    if group.spares:
        parts += _standby(group.standby_factor, group.switch)
    if group.crews is not None:
        parts.append(phrases.count(group.crews, "crew"))
    return ", ".join(parts)


def duration(hours: float) -> str:
    if hours < 1e-6 or hours > _AGES:
        return f"{hours:.4g} h"
    return phrases.time(hours)


def energy_unit(system: System) -> str:
    unit = system.file.capacity_unit
    if unit.endswith("/h"):
        return unit.removesuffix("/h")
    return f"{unit}h" if unit.endswith("W") else f"{unit or 'capacity'} x h"


def lead(result: SystemFigures) -> list[str]:
    return [*_sizing(result), *_risk(result), *_long_run(result), *_life(result)]


def _risk(result: SystemFigures) -> Iterator[str]:
    def lost(risk: Adequacy) -> str:
        energy = f"{phrases.number(risk.eens)} {energy_unit(result.system)}"
        return f"{phrases.hours(risk.lole)}, with {energy} not served"

    if result.risk:
        span = phrases.hours(result.risk.load.hours)
        yield f"Over the load's {span}, expect to lose load for {lost(result.risk)}."
    if result.risk_with_outages:
        count = phrases.count(len(result.system.outages or ()), "planned outage")
        yield f"With {count}, that becomes {lost(result.risk_with_outages)}."


def _long_run(result: SystemFigures) -> Iterator[str]:
    run, system = result.long_run, result.system
    if run is None:
        return
    if system.has_capacities:
        output = f"{phrases.number(run.table.mean())} {system.file.capacity_unit}".rstrip()
        yield f"The expected output is {output}."
    if not about_load_alone(result):
        down = run.unavailability * HOURS_PER_YEAR
        tail = f"down {duration(down) if down < 1 else phrases.hours(down)} a year" if down else "never down"
        share = "all but 100%" if 0 < run.unavailability < 1e-12 else phrases.share(run.availability)
        yield f"The system ({arrangement(system.group)}) is available {share} of the time, and {tail}."


def about_load_alone(result: SystemFigures) -> bool:
    """A station that states a load and no need: that its last machine still runs is no news."""
    group = result.system.group
    plain = result.system.file.needed is None and not group.series and not group.spares_wait
    return result.risk is not None and plain and group.spares > 0


def _life(result: SystemFigures) -> Iterator[str]:
    life = result.life
    if result.long_run is None and life.mean is not None:
        yield f"The system ({arrangement(result.system.group)}) has a mean life of {duration(life.mean)}."
    elif result.long_run is None:
        yield life.missing
    if life.moments and (last := life.moments[-1]).value is not None:
        chance = phrases.probability(last.value)
        yield f"It runs {duration(last.time)} without stopping with probability {chance}."


def measured(goal: Goal, value: float) -> str:
    """Such as "an availability of 99.9%"."""
    if goal.measure == "lole":
        return f"{phrases.hours(value)} of lost load"
    if goal.measure == "mean_life":
        return f"a mean life of {duration(min(value, LONGEST))}"
    if goal.mission is None:
        return f"an availability of {phrases.share(value)}"
    return f"a reliability of {phrases.share(value)} over {duration(goal.mission)}"


def _purchase(sizing: Sizing, system: System) -> str:
    added = [f"{choice.added:,} x {choice.unit}" for choice in sizing.chosen if choice.added > 0]
    return some_of(added, 8) + (
        f" for {phrases.money(sizing.cost, system.file.currency)}" if sizing.cost is not None else ""
    )


def _sizing(result: SystemFigures) -> Iterator[str]:
    sizing, system = result.sized, result.system
    if sizing is None or (goal := system.goal) is None:
        return
    gives, added = measured(goal, goal.value(sizing.loss)), sum(choice.added for choice in sizing.chosen)
    target = "" if goal.target is None else measured(goal, goal.target)
    if not result.answered:
        within = "" if sizing.least_cost is None else " within the budget"
        none = "No spares give" if sizing.status == Status.INFEASIBLE else "No spares were found that give"
        way = f"adding {_purchase(sizing, system)}" if added else "adding nothing"
        yield f"{none} {target}{within}. The best is {gives}, by {way}."
    elif added > 0:
        why = f"To reach {target}" if target else "To get the most from the budget"
        yield f"{why}, add {_purchase(sizing, system)}. That gives {gives}."
    elif added < 0:
        size = system.group.size
        yield f"For {target}, {size + added:,} of the {size:,} would do. That gives {gives}."
    else:
        yield f"No spare is needed for {target}." if target else "The budget buys no spare that helps."
    if added:
        yield "The figures that follow are for the system as it stands."


def method(result: SystemFigures) -> list[str]:
    group = result.system.group
    notes = [*_long_run_method(result), *_life_method(result), *_sizing_method(result)]
    if any(inner.spares and inner.switch < 1 for inner in groups_of(group)):
        notes.append("If a switch fails, the place stays empty until the group's next repair ends, if any.")
    shared = " but for the crews and spares that they share" * any(g.coupled for g in groups_of(group))
    return [*notes, f"Units are independent{shared}: no common cause fails several at once."]


def _long_run_method(result: SystemFigures) -> Iterator[str]:
    run, step = result.long_run, result.system.file.capacity_step
    if run is None:
        yield "No unit is repaired, so there is no long-run availability or output."
        return
    how = " and ".join(words for name, words in _METHODS.items() if name in run.methods)
    yield f"Long-run figures are {'numerical' if 'renewal' in run.methods else 'exact'}, by {how}."
    if step is not None:
        yield f"Outputs are rounded to multiples of {step:g}, so loss of load is approximate. Means are kept."
    if result.listed_outputs is not run.table:
        yield (
            f"The list of outputs joins neighbours at their mean, as there are {len(run.table.outputs):,}. "
            "The figures use them all."
        )
    if run.methods - {"independent"}:
        yield "A repair makes a unit as new, and repair times are exponential."
    if waiting := [group for group in groups_of(result.system.group) if group.repairs_wait]:
        orders = {
            True: "divide their time among the failed units",
            False: "take units in the order they failed",
        }
        yield f"Crews {', or '.join(dict.fromkeys(orders[group.shared_repair] for group in waiting))}."
    if result.risk:
        yield "Load is lost where output is strictly below it."


def _life_method(result: SystemFigures) -> Iterator[str]:
    life, group = result.life, result.system.group
    if life.missing and (life.moments or not about_load_alone(result)):
        yield life.missing
    if life.mean is not None and (life.moments or not about_load_alone(result)):
        repairs = ", with exponential repairs going on meanwhile" * (
            group.repaired and result.critical_share < 1
        )
        yield (
            f"Life is the time from all new to the system's first stop{repairs}. "
            "Its figures are numerical, to seven digits or more; nothing is simulated."
        )


def _sizing_method(result: SystemFigures) -> Iterator[str]:
    sizing, goal = result.sized, result.system.goal
    if sizing is None or goal is None:
        return
    how = "an integer program" if result.system.group.series else "trying each count"
    scope = f"up to {goal.most} more of one kind in each place"
    if sizing.untried:
        yield f"The sizing is not proven best. {sizing.untried}"
    else:
        yield f"The sizing is proven by {how}, among {scope}."
    if result.system.group.series:
        standby = _standby(goal.standby_factor, goal.switch)
        yield f"A stage that is no group yet gets its spares in {' with '.join(standby)}."
    if not goal.outages and result.risk_with_outages:
        yield "The sizing takes no account of the planned outages."


def next_steps(result: SystemFigures) -> list[str]:
    return list(_steps(result))[:3]


def _steps(result: SystemFigures) -> Iterator[str]:
    system, sizing, elements = result.system, result.sized, result.ranking.elements
    if sizing and sizing.least_cost is not None:
        budget = phrases.money(sizing.least_cost, system.file.currency)
        yield f"Raise the budget to {budget}, or ease the target."
    elif sizing and not result.answered:
        yield "Ease the target, raise max_added, or improve the units, the switch or the crews."
    elif sizing and any(choice.added > 0 for choice in sizing.chosen):
        own = ", with each stage in a block of its own" * system.group.series
        yield f"For the new system's figures, add the spares to the quantities{own}, and run again."
    if system.file.blocks and (alone := single_points(system.group)):
        yield f"One failure of {some_of(alone)} stops the system, as nothing stands in."
    if len(elements) > 1 and (top := elements[0]).criticality:
        one, share = "one of them" if top.count > 1 else "it", phrases.share(top.criticality)
        yield f"Improve {top.name} first: if {one} never failed, {share} of the risk would go."
    if result.risk and result.risk_with_outages is None and (outages := Setting("outages")):
        yield f"Add {outages} with a schedule's jobs.csv to see what planned work adds to the risk."
    elif result.risk_with_outages:
        safest = Study("schedule", Setting("objective", "min_risk", "schedule"))
        yield f"If this schedule was not made for the least risk, try {safest}."
    if sizing is None:
        example = "max_lole: 2.4" if result.risk else "min_availability: 99.99%"
        example = example if result.long_run else "min_reliability: 99%, mission: 1 y"
        edit = Edit("sizing", f"add sizing: {{{example}}} to the file")
        yield f"To find the spares for a target, {edit}."
    if not result.life.moments and result.life.life and (year := Setting("at", "1y")):
        yield f"Add {year} for the chance of running a year without stopping."
    if not result.risk and result.long_run and system.has_capacities:
        yield f"{Edit('load', 'Add a load table')} to get the loss of load."
    if result.long_run is None:
        yield "Give mean_repair to get the availability."
