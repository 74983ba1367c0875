"""`maintopt interval`."""

from typing import Annotated

import typer

from maintopt.cli.common import study
from maintopt.cli.options import text_option
from maintopt.study.result import Result

_ASSET, _TASK, _REPAIR, _INTERVAL = (
    "The asset",
    "The PM task",
    "The repair after a failure",
    "The interval",
)
_WARNING = "A failure that gives warning"
_ONLINE = typer.Option(
    "--online", help="The inspection is done while the asset runs.", rich_help_panel=_WARNING
)


@study(
    shape=text_option("X", "Above 1 means wear-out; empty, a constant rate.", _ASSET),
    scale=text_option("TIME", "The failure distribution's scale, such as 6000 or 2y.", _ASSET),
    mean_life=text_option("TIME", "MTBF with no PM; or --scale.", _ASSET),
    law=text_option("NAME", "weibull, exponential, lognormal, gamma or normal.", _ASSET),
    hidden_share=text_option("SHARE", "Failures that only a task finds (0).", _ASSET),
    downtime_cost=text_option("MONEY", "For an hour down (0).", _ASSET),
    failure_cost=text_option("MONEY", "For a failure, beside its repair (0).", _ASSET),
    hours_per_year=text_option("HOURS", "In use (8760).", _ASSET),
    age=text_option("TIME", "Its age now, for its remaining life (0).", _ASSET),
    task_duration=text_option("TIME", "How long the asset is down.", _TASK),
    task_cost=text_option("MONEY", "Each time.", _TASK),
    task_renewal=text_option("SHARE", "Chance that it leaves the asset as new (1).", _TASK),
    detection=text_option("SHARE", "Chance that it finds a hidden or coming failure (1).", _TASK),
    false_alarm=text_option("SHARE", "Chance of a needless repair (0).", _TASK),
    induced_failure=text_option("SHARE", "Chance that it leaves a hidden failure (0).", _TASK),
    repair_duration=text_option("TIME", "How long the asset is down.", _REPAIR),
    repair_cost=text_option("MONEY", "Each time.", _REPAIR),
    repair_renewal=text_option("SHARE", "Chance that it leaves the asset as new (1).", _REPAIR),
    pf_interval=text_option("TIME", "For how long it can be seen. The task is then an inspection.", _WARNING),
    planned_duration=text_option("TIME", "Of the repair, when it is caught in time.", _WARNING),
    planned_cost=text_option("MONEY", "Of that repair.", _WARNING),
    optimise=text_option("GOAL", "availability; or cost, the default if no duration is given.", _INTERVAL),
    discount_rate=text_option("SHARE", "A year, such as 5%. Cost is then equivalent annual cost.", _INTERVAL),
    rhythm=text_option(
        "NAME", "restart after a repair (the default); or fixed: block replacement.", _INTERVAL
    ),
    min_interval=text_option("TIME", "The shortest allowed.", _INTERVAL),
    max_interval=text_option("TIME", "The longest allowed.", _INTERVAL),
    interval_step=text_option("TIME", "Round to a multiple of this.", _INTERVAL),
    min_availability=text_option("SHARE", "Stops an interval that has no best.", _INTERVAL),
    current_interval=text_option("TIME", "Today's, to compare with.", _INTERVAL),
)
def command(online: Annotated[bool, _ONLINE] = False, **given: str | None) -> Result:
    """Find the best interval for one asset, with no file.

    For example: maintopt interval --shape 2.5 --scale 1000 --task-duration 1 --repair-duration 5
    """
    from maintopt.study.interval.run import best_interval

    optimise = given.pop("optimise")
    return best_interval({**given, "online": online or None}, optimise)
