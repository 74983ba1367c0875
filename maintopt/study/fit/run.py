"""`maintopt fit`: life laws from lives or work orders, and state graphs from state logs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from maintopt import progress
from maintopt.advice import Setting
from maintopt.case.history.file import HistoryFile, LifeTable, Mapped, open_history
from maintopt.case.history.pasted import pasted_lives
from maintopt.case.history.schema import HistorySection, as_section
from maintopt.case.register.file import Case
from maintopt.errors import InputError, Place, Problems
from maintopt.life.laws import checked
from maintopt.study.fit.groups import fit_group, once_a_kind
from maintopt.study.fit.life_fit import check_choice
from maintopt.study.fit.result import HistoryFit
from maintopt.study.fit.samples import Sample, samples_of
from maintopt.study.fit.sources import gather
from maintopt.study.fit.state_fit import StateFit, fit_states
from maintopt.study.fit.usage import one_meter
from maintopt.tabular.formats.frames import TableSource, plain, wrong_type


def fit_history(
    path: Case | TableSource,
    *,
    law: str | None = None,
    shape: float | None = None,
    recurrent: bool | None = None,
    at: Sequence[float] = (),
    ahead: float | None = None,
    reading: Mapping[str, str | None] | None = None,
    columns: Mapping[str, str | None] | None = None,
) -> HistoryFit | StateFit:
    """Fit a table of lives, or the history or state log that a file, a dict or a case maps.

    Args:
        path: A table of lives as a DataFrame, rows, a file or a source. Or a case. Or a YAML file or a dict
            that holds `history` or `state_log`.
        law: weibull, weibull3, exponential, lognormal, gamma or normal. Without it and `shape`, all but
            normal are ranked.
        shape: Fixes the shape, so that only the scale is fitted.
        recurrent: Whether a table's times are each asset's age at each failure.
        at: The ages at which to give the remaining life.
        ahead: Gives the chance of running this much longer.
        reading: A table's sheet, decimal, date_order or encoding, where they cannot be told.
        columns: A table's header for each of our columns, as in `{"time": "years", "event": "dead"}`.
    """
    check_choice(law, shape, Place.of_flag("law"), Place.of_flag("shape"))
    at = checked(Setting("at").key, at, zero=True).ravel().tolist()
    if ahead is not None:
        if (span := checked(Setting("ahead").key, ahead)).ndim:
            raise wrong_type(ahead, "one number", Setting("ahead").key)
        ahead = float(span)
    if plain(recurrent) not in (None, True, False):
        raise wrong_type(recurrent, "True or False", Setting("recurrent").key)
    if not isinstance(reading, Mapping | None):
        raise wrong_type(reading, 'a dict such as {"decimal": ","}', "reading")
    opened = open_history(path, {"columns": columns, **(reading or {})})
    if isinstance(opened, LifeTable):
        return replace(_fit_table(opened, law, shape, recurrent), ages=tuple(at), ahead=ahead)
    file = opened.loaded.value
    if isinstance(file, HistoryFile) and file.state_log:
        if law or shape or len(at) or ahead or recurrent is not None:
            raise InputError(
                "This file maps a state log, to which no option about lives applies.", file.place()
            )
        return fit_states(file.state_log, opened.loaded, opened.name)
    section = as_section(file.history or HistorySection())
    if law is None and shape is None:
        law, shape = section.law, section.shape
    elif law is None and section.law != "exponential":
        law = section.law
    check_choice(law, shape, section.place("law"), section.place("shape"))
    if recurrent is not None:
        section = section.model_copy(update={"recurrent": recurrent})
    problems = Problems()
    samples, log = gather(section, opened.loaded, problems)
    result = _fitted(opened, samples, problems, law, shape)
    return replace(
        result, work_log=log, ages=tuple(at), ahead=ahead, of_case=not isinstance(file, HistoryFile)
    )


def fit_pasted(text: str, *, law: str | None = None, shape: float | None = None) -> HistoryFit:
    """Fit bare times, with a + after each suspension, or a table with its headers. No file is read."""
    check_choice(law, shape, Place(key="law"), Place(key="shape"))
    return _fit_table(pasted_lives(text), law, shape, None)


def _fit_table(table: LifeTable, law: str | None, shape: float | None, recurrent: bool | None) -> HistoryFit:
    problems = Problems()
    unread = table.loaded.unread_columns.get("", ())
    samples = samples_of(table.loaded.value, unread, problems, recurrent=recurrent)
    return _fitted(table, samples, problems, law, shape)


def _fitted(
    opened: LifeTable | Mapped,
    samples: list[Sample],
    problems: Problems,
    law: str | None,
    shape: float | None,
) -> HistoryFit:
    loaded = opened.loaded
    if not samples:
        raise InputError(
            "There are no lives to fit. Give a row for each failure and suspension.",
            Place(str(loaded.path or opened.name)),
        )
    unit, groups = one_meter(samples) or (opened.unit if isinstance(opened, LifeTable) else "h"), []
    for done, sample in enumerate(samples):
        progress.advance("Fitting", done / len(samples))
        groups.append(fit_group(sample, law, shape, unit))
        for fit in groups[-1].fits:  # limits and tests now, where the user can see progress and stop it
            progress.advance("Fitting", done / len(samples))
            _ = fit.entry
    shown = [group for group in groups if not group.sample.pooled]
    if not any(group.fits or group.bound for group in shown):
        if not any(group.fits for group in groups):
            raise InputError(once_a_kind((group, group.refused) for group in shown if group.refused))
        # No mode can be fitted apart, so the fit of them all as one is all that there is.
        shown = groups = [replace(group, sample=replace(group.sample, pooled=False)) for group in groups]
    own = once_a_kind((group, each) for group in shown if not group.bound for each in group.warnings())
    warnings = [*loaded.warnings, *problems.warnings, *own]
    return HistoryFit(
        name=opened.name, unit=unit, group_fits=groups, warnings=tuple(warnings), inputs=loaded.inputs
    )
