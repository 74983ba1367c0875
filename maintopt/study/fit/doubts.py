"""What a plan must say of a fit that it goes by."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Mode
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem
from maintopt.study.fit.empirical import best_age
from maintopt.study.fit.groups import GroupFit
from maintopt.study.fit.modes.fitting import Fitted
from maintopt.study.fit.samples import Sample


def doubts(group: GroupFit, asset: Asset, mode: Mode | None, case: Case) -> Iterator[Problem]:
    """The fit's warnings, and its verdict unless that is wear-out. `asset` is one of those that took it."""
    if mode:
        if group.fits[0].rejected:
            told = (
                f"The lives depart from the {group.fits[0].law} distribution by more than chance, so no "
                "routine is dropped on it. Check that the assets are alike, and that this is one mode."
            )
            yield Problem(group.about(told), kind="misfit of a mode")
        return
    yield from group.warnings()
    for kind, sentence in _of_the_verdict(group, asset, case):
        yield Problem(group.about(sentence), kind=kind)
    if group.sample.pooled:
        told = "The history names failure modes, which count as one here. To plan each apart, give modes."
        yield Problem(group.about(told), kind="pooled")


def _of_the_verdict(group: GroupFit, asset: Asset, case: Case) -> Iterator[tuple[str, str]]:
    fit, verdict = group.fits[0], group.verdict()
    may_wear = fit.wears or fit.law == "lognormal"
    if fit.rejected:
        yield f"misfit {group.ageing}", f"{verdict} {best_age(group, asset, case)}".rstrip()
    elif group.ageing == "wear_out":
        if not may_wear:
            yield "unused", f"{verdict} The figures go by the {fit.law} fit, so they miss that gain."
    elif group.ageing == "assumed" or not may_wear:
        yield group.ageing, verdict
    else:
        told = (
            f"{verdict} The figures go by the fitted {fit.law} distribution all the same, so any renewal "
            "that they favour is in doubt. To plan without it, set law: exponential."
        )
        yield "in doubt", told


def doubts_of_mode(
    fitted: Fitted, asset: Asset, mode: Mode, case: Case, sample: Sample | None
) -> Iterator[Problem]:
    """What makes a fit too hopeful, where it could not allow for the inspections."""
    if fitted.inspected:
        return
    routines, whose = case.applicability.pm_lists[asset.id].routines, f"{fitted.fit.group} / {mode.name}"
    if mode.is_hidden and not (sample and sample.lives.ranged.any()):
        told = (
            "A hidden failure is dated when it is found, so this fit is too hopeful. Add the work orders of "
            "its tests, or in a table of lives give ranges as lower and upper."
        )
        yield Problem(f"{whose}: {told}", kind="hidden")
    elif mode.pf_interval and any(
        each.action == "inspect" and each.today and each.acts_on(mode) for each in routines
    ):
        told = (
            "Today's inspections catch some failures in time. Unless the history lists those, this fit is "
            "too hopeful, and the plan undervalues the inspections: list them before you do fewer."
        )
        yield Problem(f"{whose}: {told}", kind="caught")
