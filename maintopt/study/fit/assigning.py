"""Matches a case's assets with the groups of its history, and fills in their failure distributions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from maintopt import progress
from maintopt.case.history.schema import HistorySection
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, Problem, Problems, some_of, suggest
from maintopt.study.fit.empirical import best_age
from maintopt.study.fit.groups import GroupFit, fit_group, once_a_kind
from maintopt.study.fit.life_fit import LifeFit, check_choice
from maintopt.study.fit.log.work_log import WorkLog
from maintopt.study.fit.samples import Sample
from maintopt.study.fit.sources import gather, group_name
from maintopt.study.fit.usage import hours_each, in_hours


def fit_assets(
    case: Case, section: HistorySection, wanting: list[Asset], register: Case
) -> tuple[Case, dict[GroupFit, list[str]], WorkLog | None]:
    """The case with distributions for `wanting`, the ids assigned to each fit, and the log if there is one.

    `register` is the case with its retired assets too.
    """
    problems = Problems()
    check_choice(section.law, section.shape, section.place("law"), section.place("shape"))
    samples, log = gather(section, register.loaded, problems)
    by_name = _by_name([sample for sample in samples if not sample.mode], wanting, register, problems)

    choices: dict[tuple[str, str, float | None, float], list[Asset]] = {}
    for asset in wanting:
        if hours := hours_each(by_name.get(group_name(asset)), asset, problems):
            choices.setdefault((group_name(asset), *_choice(asset, section), hours), []).append(asset)
    assigned: dict[GroupFit, list[str]] = {}
    for done, ((name, law, shape, hours), assets) in enumerate(choices.items()):
        progress.advance("Fitting failure distributions", done / len(choices))
        ids = [asset.id for asset in assets]
        if name not in by_name:
            problems.error(
                f'The history has nothing for "{name}", so there is no failure distribution for '
                f"{some_of(ids)}. Give a mean_life, or the type of like assets that have a history. "
                f"{suggest(name, by_name)}",
                assets[0].place("type" if assets[0].type else "id"),
            )
        elif (group := fit_group(in_hours(by_name[name], hours), law, shape, "h")).refused:
            message = f"{group.refused.message} Or else give {some_of(ids)} a life law in the register."
            problems.error(message, group.refused.place if str(group.refused.place) else assets[0].place())
        else:
            assigned[group] = ids
    problems.raise_errors()
    fits = {each: group.fits[0] for group, ids in assigned.items() for each in ids}
    filled = tuple(
        asset.model_copy(update={"law": fit.law, **fit.parameters}) if (fit := fits.get(asset.id)) else asset
        for asset in case.file.assets
    )
    try:
        own = once_a_kind(
            (group, each) for group, ids in assigned.items() for each in _doubts(group, ids, case)
        )
        return case.changed([*problems.warnings, *own], assets=filled), assigned, log
    except InputError as error:  # the case was sound, so a fit is beyond what a register may hold
        raise InputError(_beyond(problem, filled, fits) for problem in error.problems) from None


def _beyond(problem: Problem, assets: Sequence[Asset], fits: Mapping[str, LifeFit]) -> Problem:
    for asset in assets:
        if asset.id in fits and problem.place in (asset.place("shape"), asset.place("scale")):
            return Problem(
                f'The fit for "{group_name(asset)}" is too extreme to plan with: '
                f"{fits[asset.id].described('h')}. Fix the shape from experience, or add more lives.",
                problem.place,
            )
    return problem


def _doubts(group: GroupFit, ids: list[str], case: Case) -> Iterator[Problem]:
    """The fit's warnings, and its verdict unless that is wear-out. The plan goes by the fit all the same."""
    yield from group.warnings()
    fit = group.fits[0]
    if group.sample.pooled:
        told = (
            "The history names failure modes, which are fitted as one here. To plan each apart, give modes."
        )
        yield Problem(group.about(told), kind="pooled")
    if fit.rejected:
        asset = next(asset for asset in case.file.assets if asset.id == ids[0])
        told = f"{group.verdict()} {best_age(group, asset, case)}".rstrip()
        yield Problem(group.about(told), kind=f"misfit {group.ageing}")
    elif group.ageing == "assumed" or (
        group.ageing != "wear_out" and not (fit.wears or fit.law == "lognormal")
    ):
        yield Problem(group.about(group.verdict()), kind=group.ageing)
    elif group.ageing != "wear_out":
        told = (
            f"{group.verdict()} The figures go by the fitted {fit.law} distribution all the same, so any "
            "renewal that they favour is in doubt. To plan without it, set law: exponential."
        )
        yield Problem(group.about(told), kind="in doubt")
    elif not (fit.wears or fit.law == "lognormal"):
        told = f"{group.verdict()} The figures go by the {fit.law} fit, so they miss that gain."
        yield Problem(group.about(told), kind="unused wear-out")


def _choice(asset: Asset, section: HistorySection) -> tuple[str, float | None]:
    """The law to fit and its fixed shape. An asset's own come before the history's."""
    if asset.law is None and asset.shape is None:
        return section.law or "weibull", section.shape
    law = asset.law or "weibull"
    return law, asset.shape or (section.shape if law == (section.law or "weibull") else None)


def _by_name(
    samples: list[Sample], wanting: list[Asset], case: Case, problems: Problems
) -> dict[str, Sample]:
    wanted = sorted({group_name(asset) for asset in wanting})
    if samples and samples[0].name is None:
        if len(wanted) > 1:
            problems.error(
                f"The lives do not say whose they are, and {some_of(wanted)} each need a fit. "
                "Add a column type or asset.",
                case.file.place("history"),
            )
            problems.raise_errors()
        return {wanted[0]: replace(samples[0], name=wanted[0])}
    known = {group_name(asset) for asset in case.file.assets}
    if strangers := [sample for sample in samples if sample.name not in known]:
        names = [str(sample.name) for sample in strangers]
        problems.warn(
            f"The history of {some_of(names)} is not used, because no asset has that id or type. "
            f"{suggest(names[0], known | {asset.id for asset in case.file.assets})}",
            strangers[0].place(0) if strangers[0].rows else case.file.place("history"),
        )
    return {str(sample.name): sample for sample in samples}
