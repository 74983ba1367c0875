"""A plan's figures as they read in a sentence."""

import math
from collections.abc import Sequence

from maintopt import phrases
from maintopt.case.register.file import Case
from maintopt.study.rows import Totals

OBJECTIVES = {"downtime": "downtime", "restoration_time": "restoration time", "cost": "total cost"}
SAME = 1e-4  # figures that differ by a smaller share are told as equal
LONG_RUN = (
    "Figures are long-run means of the semi-Markov model, found numerically to about eight digits, "
    "or four on a fixed rhythm. "
    "Assets fail independently, and intervals are shown in running time."
)
_ROUTINES = (
    "Figures of assets with routines are long-run means, found numerically to 0.1%, or to 1% where a mode's "
    "intervals have no short common period, as with weeks and months. Failure modes are independent."
)
TO_REVIEW = "To have a PM's frequency reviewed, give it the action inspect or renew, and its failure modes."
IN_TURN = (
    "Plan and stock were settled in turn, not together, until the waits for parts stood still. Each is the "
    "best for the other, but another pair may be better."
)
SEARCH = "A best interval is found numerically, by scanning the whole range and following every dip."


def accuracy(case: Case) -> list[str]:
    with_routines = len(case.applicability.pm_lists)
    told = [LONG_RUN] * (with_routines < len(case.file.assets)) + [_ROUTINES] * bool(with_routines)
    if rate := case.file.plan.discount_rate:
        told.append(
            f"Costs are discounted at {100 * rate:g}% a year, from new and for ever. Total cost is the "
            "equivalent annual cost, ln(1 + rate) x the present value. Spend, loss and the budget stay plain "
            "long-run means."
            + " With routines, stops delay later costs by their mean share of time."
            * bool(with_routines)
        )
    if waits := {each.part: each.wait for each in case.file.part_users if each.wait}:
        part, longest = max(waits.items(), key=lambda each: each[1])
        told.append(
            "Repair times include the mean wait for parts, at the stock that the case sets or else the best. "
            f'The longest is {phrases.time(longest)}, for "{part}". Holding costs are not in the spend. '
            + IN_TURN
        )
    return told


def cost_name(case: Case) -> str:
    return "equivalent annual cost" if case.file.plan.discount_rate else OBJECTIVES["cost"]


def present_value(case: Case, totals: Totals, before: Totals | None = None) -> list[str]:
    if totals.present_value is None:
        return []
    other = f", against {phrases.money(before.cost)}" if before else ""
    return [
        f"At {100 * case.file.plan.discount_rate:g}% a year, its spend and loss from new have a present "
        f"value of {money(case, totals.present_value)}: an equivalent annual cost of "
        f"{money(case, totals.cost)}{other}."
    ]


def money(case: Case, value: float) -> str:
    return f"{phrases.money(value)} {case.file.currency}".rstrip()


def yearly(case: Case, value: float) -> str:
    return f"{money(case, value)} a year"


def objective_name(case: Case) -> str:
    objective = case.file.plan.objective
    if objective == "cost":
        return cost_name(case)
    weighted = objective == "downtime" and case.weighs_importance
    return "weighted downtime" if weighted else OBJECTIVES[objective]


def amount(case: Case, value: float) -> str:
    """So much of the objective."""
    objective = case.file.plan.objective
    size = money(case, value) if objective == "cost" else phrases.hours(value)
    annual = objective == "restoration_time" or (objective == "cost" and case.file.plan.discount_rate)
    return f"{size} of {objective_name(case)}{'' if annual else ' a year'}"


def little_more(budget: float) -> float:
    """About a hundredth of the budget, since one unit of money is too little to picture."""
    return 10.0 ** round(math.log10(budget / 100)) if budget > 0 else 1.0


def worth_sentence(case: Case, worth: float, budget: float, used: float, room: float = math.inf) -> str:
    """`worth` is for one unit of money, and `room` the most that any money could save."""
    if used < 0.98 * budget:  # the slope is a mean over a step that a little more would not reach
        return f"{money(case, budget - used)} is left, too little for the next better strategy."
    unit = little_more(budget)
    saved = min(float(f"{worth * unit:.2g}"), room)
    return f"{money(case, unit)} more a year would save about {amount(case, saved)}."


def gap(share: float) -> str:
    return f"{100 * max(share, 1e-6):.2g}%" if share < 0.995 else f"{share:.0%}"


def near_best(optimise: str) -> str:
    figure = "total cost" if optimise == "cost" else "downtime"
    return f"The range round it holds the intervals whose {figure} is within 1% of the least."


def against(
    case: Case, name: str, other: Totals, own: Totals, broken: Sequence[str], changed: str = ""
) -> str:
    """What `own` gains over `other`, which is called `name` and breaks these limits."""
    before, after = (totals.objective(case.file.plan.objective) or 0.0 for totals in (other, own))
    saved, extra = before - after, own.spend - other.spend
    share = f" ({gap(abs(saved) / before)})" if 0 < abs(saved) <= before else ""
    gain = f"{'saves' if saved >= 0 else 'adds'} {amount(case, abs(saved))}{share}"
    gain = gain if abs(saved) > SAME * before else f"gives the same {objective_name(case)}"
    spends = f"{money(case, abs(extra))} {'more' if extra > 0 else 'less'}"
    told = (
        f"Against {name} it {changed}{gain} and spends "
        f"{spends if abs(extra) > SAME * own.spend else 'the same'}."
    )
    return f"{told} That option breaks the {'; the '.join(broken[:3])}." if broken else told
