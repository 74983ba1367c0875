"""Matches a case's assets with the groups of its history, and fills in their life laws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from maintopt import progress
from maintopt.case.history.schema import HistorySection
from maintopt.case.register.file import Case
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, Problem, Problems, some_of, suggest
from maintopt.study.fit.groups import GroupFit, fit_group
from maintopt.study.fit.life_fit import LifeFit, check_choice
from maintopt.study.fit.samples import Sample
from maintopt.study.fit.sources import gather, group_name
from maintopt.study.fit.work_log import WorkLog


def fit_assets(
    case: Case, section: HistorySection, wanting: list[Asset]
) -> tuple[Case, dict[GroupFit, list[str]], WorkLog | None]:
    """The case with laws for `wanting`, the ids that took each fit, and the log if there is one."""
    problems = Problems()
    check_choice(section.law, section.shape, section.place("law"), section.place("shape"))
    samples, log = gather(section, case.loaded, problems)
    by_name = _by_name(samples, wanting, case, problems)

    choices: dict[tuple[str, str, float | None], list[Asset]] = {}
    for asset in wanting:
        choices.setdefault((group_name(asset), *_choice(asset, section)), []).append(asset)
    takers: dict[GroupFit, list[str]] = {}
    for done, ((name, law, shape), assets) in enumerate(choices.items()):
        progress.advance("Fitting life laws", done / len(choices))
        ids = [asset.id for asset in assets]
        if name not in by_name:
            problems.error(
                f'The history has nothing for "{name}", so there is no life law for {some_of(ids)}. Give a '
                f"mean_life, or the type of like assets that have a history. {suggest(name, by_name)}",
                assets[0].place("type" if assets[0].type else "id"),
            )
        elif (group := fit_group(by_name[name], law, shape)).refused:
            message = f"{group.refused.message} Or else give {some_of(ids)} a life law in the register."
            problems.error(message, group.refused.place if str(group.refused.place) else assets[0].place())
        else:
            takers[group] = ids
            problems.warnings += group.warnings()
            if group.ageing != "wear_out":
                problems.warn(group.about(_doubt(group)))
    problems.raise_errors()
    fits = {each: group.fits[0] for group, ids in takers.items() for each in ids}
    filled = tuple(
        asset.model_copy(update={"law": fit.law, **fit.parameters}) if (fit := fits.get(asset.id)) else asset
        for asset in case.file.assets
    )
    try:
        return case.changed(problems.warnings, assets=filled), takers, log
    except InputError as error:  # the case was sound, so a fitted law is beyond what a register may hold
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


def _doubt(group: GroupFit) -> str:
    """The verdict where no wear-out is shown. The plan goes by the fit, which may wear out all the same."""
    fit = group.fits[0].fit
    if group.ageing == "assumed" or (fit.shape <= 1 and fit.law not in ("lognormal", "normal")):
        return group.verdict()
    return (
        f"{group.verdict()} The figures go by the fitted {fit.law} law all the same, so any renewal that "
        "they favour is in doubt. To plan without it, set law: exponential."
    )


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
