"""What a plan must say of a fit that it goes by."""

from __future__ import annotations

from collections.abc import Iterator

from maintopt.case.register.file import Case
from maintopt.case.register.routine_schema import Mode
from maintopt.case.register.schema import Asset
from maintopt.errors import Problem
from maintopt.study.fit.empirical import best_age
from maintopt.study.fit.groups import GroupFit


def doubts(group: GroupFit, asset: Asset, mode: Mode | None, case: Case) -> Iterator[Problem]:
    """The fit's warnings, and its verdict unless that is wear-out. `asset` is one of those that took it."""
    yield from group.warnings()
    for kind, sentence in (
        *_of_the_verdict(group, asset, mode, case),
        *_of_the_history(group, asset, mode, case),
    ):
        yield Problem(group.about(sentence), kind=kind)


def _of_the_verdict(
    group: GroupFit, asset: Asset, mode: Mode | None, case: Case
) -> Iterator[tuple[str, str]]:
    fit, verdict = group.fits[0], group.verdict()
    may_wear = fit.wears or fit.law == "lognormal"
    if fit.rejected:
        yield f"misfit {group.ageing}", f"{verdict} {'' if mode else best_age(group, asset, case)}".rstrip()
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


def _of_the_history(
    group: GroupFit, asset: Asset, mode: Mode | None, case: Case
) -> Iterator[tuple[str, str]]:
    if mode is None:
        if group.sample.pooled:
            yield (
                "pooled",
                "The history names failure modes, which count as one here. To plan each apart, give modes.",
            )
        return
    routines = case.applicability.pm_lists[asset.id].routines
    if mode.is_hidden and not group.sample.lives.ranged.any():
        yield (
            "hidden",
            "A hidden failure is dated when it is found, so this fit is too hopeful. Give ranges as lower "
            "and upper.",
        )
    elif mode.pf_interval and any(
        each.action == "inspect" and each.today and each.acts_on(mode) for each in routines
    ):
        told = (
            "Today's inspections catch some failures in time. Unless the history lists those as failures, "
            "this fit is too hopeful, and the plan undervalues the inspections: list them before you do "
            "fewer."
        )
        yield "caught", told
