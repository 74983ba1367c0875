"""Every strategy of every asset, each at its own best interval."""

from __future__ import annotations

from maintopt.case.register.file import CaseSource
from maintopt.errors import InputError, Place, suggest
from maintopt.strategy.optimise import SCORES, Optimise
from maintopt.study.catalogue import Catalogue
from maintopt.study.evaluate.frequencies import sweeps_of
from maintopt.study.evaluate.lines import in_line, known_today
from maintopt.study.evaluate.result import Evaluation
from maintopt.study.lines.rows import line_rows
from maintopt.study.lines.wording import left_out
from maintopt.study.preparing import prepared, with_ranges


def checked_goal(optimise: str) -> Optimise:
    if str(optimise) not in SCORES:
        message = f'"{optimise}" is not availability or cost. {suggest(str(optimise), SCORES)}'
        raise InputError(message, Place.of_flag("optimise"))
    return "cost" if optimise == "cost" else "availability"


def evaluate(case: CaseSource, *, optimise: Optimise = "availability") -> Evaluation:
    """The figures of every strategy in the first step, and of each routine at each of its frequencies.

    Args:
        case: A case from `load_case`, or what that takes.
        optimise: What a free interval is best for: availability or cost.
    """
    optimise = checked_goal(optimise)
    case, evidence = prepared(case)
    catalogue = Catalogue(case)
    modelled = catalogue.best_rows(catalogue.best(optimise), optimise, ranges=True)
    by_asset = catalogue.by_asset(modelled, [*catalogue.given(optimise), *catalogue.routines_today()])
    sweeps, lines = sweeps_of(case, catalogue), known_today(case, by_asset)
    for line in lines:
        today = line_rows(case, line, [by_asset[place][0] for place in line.places])
        sweeps = in_line(case, line, today, sweeps)
        for place, row in zip(line.places, today, strict=True):
            by_asset[place] = [row]
    apart = left_out(case, [line.name for line in lines])
    return Evaluation(
        case=case,
        optimise=optimise,
        by_asset=by_asset,
        sweeps=sweeps,
        evidence=with_ranges(evidence, [row for own in by_asset for row in own], optimise),
        warnings=tuple(dict.fromkeys([*case.warnings, *case.unplannable, *catalogue.warnings, *apart])),
        inputs=case.inputs,
    )
