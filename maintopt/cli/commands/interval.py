"""`maintopt interval`."""

from typing import Annotated

from maintopt.cli.common import JsonFlag, OutDir, deliver
from maintopt.cli.options import text_option

_ASSET, _TASK, _REPAIR, _INTERVAL = (
    "The asset",
    "The PM task",
    "The repair after a failure",
    "The interval",
)


def command(
    shape: Annotated[
        str | None, text_option("X", "Above 1 means wear-out; empty, a constant rate.", _ASSET)
    ] = None,
    scale: Annotated[
        str | None, text_option("TIME", "The failure distribution's scale, such as 6000 or 2y.", _ASSET)
    ] = None,
    mean_life: Annotated[str | None, text_option("TIME", "MTBF with no PM; or --scale.", _ASSET)] = None,
    law: Annotated[
        str | None, text_option("NAME", "weibull, exponential, lognormal, gamma or normal.", _ASSET)
    ] = None,
    hidden_share: Annotated[
        str | None, text_option("SHARE", "Failures that only a task finds (0).", _ASSET)
    ] = None,
    downtime_cost: Annotated[str | None, text_option("MONEY", "For an hour down (0).", _ASSET)] = None,
    failure_cost: Annotated[
        str | None, text_option("MONEY", "For a failure, beside its repair (0).", _ASSET)
    ] = None,
    hours_per_year: Annotated[str | None, text_option("HOURS", "In use (8760).", _ASSET)] = None,
    age: Annotated[
        str | None, text_option("TIME", "Its age now, for its remaining life (0).", _ASSET)
    ] = None,
    task_duration: Annotated[str | None, text_option("TIME", "How long the asset is down.", _TASK)] = None,
    task_cost: Annotated[str | None, text_option("MONEY", "Each time.", _TASK)] = None,
    task_renewal: Annotated[
        str | None, text_option("SHARE", "Chance that it leaves the asset as new (1).", _TASK)
    ] = None,
    detection: Annotated[
        str | None, text_option("SHARE", "Chance that it finds a hidden failure (1).", _TASK)
    ] = None,
    false_alarm: Annotated[
        str | None, text_option("SHARE", "Chance of a needless repair (0).", _TASK)
    ] = None,
    induced_failure: Annotated[
        str | None, text_option("SHARE", "Chance that it leaves a hidden failure (0).", _TASK)
    ] = None,
    repair_duration: Annotated[
        str | None, text_option("TIME", "How long the asset is down.", _REPAIR)
    ] = None,
    repair_cost: Annotated[str | None, text_option("MONEY", "Each time.", _REPAIR)] = None,
    repair_renewal: Annotated[
        str | None, text_option("SHARE", "Chance that it leaves the asset as new (1).", _REPAIR)
    ] = None,
    optimise: Annotated[
        str | None,
        text_option("GOAL", "availability; or cost, the default if no duration is given.", _INTERVAL),
    ] = None,
    rhythm: Annotated[
        str | None,
        text_option("NAME", "restart after a repair (the default); or fixed: block replacement.", _INTERVAL),
    ] = None,
    min_interval: Annotated[str | None, text_option("TIME", "The shortest allowed.", _INTERVAL)] = None,
    max_interval: Annotated[str | None, text_option("TIME", "The longest allowed.", _INTERVAL)] = None,
    interval_step: Annotated[
        str | None, text_option("TIME", "Round to a multiple of this.", _INTERVAL)
    ] = None,
    min_availability: Annotated[
        str | None, text_option("SHARE", "Stops an interval that has no best.", _INTERVAL)
    ] = None,
    current_interval: Annotated[
        str | None, text_option("TIME", "Today's, to compare with.", _INTERVAL)
    ] = None,
    as_json: JsonFlag = False,
    out: OutDir = None,
) -> None:
    """Find the best interval for one asset, with no file.

    For example: maintopt interval --shape 2.5 --scale 1000 --task-duration 1 --repair-duration 5
    """
    given = locals()
    from maintopt.report.views.interval import page
    from maintopt.study.interval.result import FIGURES
    from maintopt.study.interval.run import best_interval

    deliver(best_interval({name: given[name] for name in FIGURES}, optimise), page, as_json, out)
