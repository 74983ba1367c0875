"""The page of failure distributions fitted to lives or work orders."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

from maintopt.life.fitting.goodness import Test
from maintopt.report.page import Block, Cell, Column, Fact, Facts, Heading, Later, Page, Picker, Table, Text
from maintopt.report.views.fit import charts, log, modes
from maintopt.report.views.fit.columns import law_column, names, naming
from maintopt.study.fit.groups import GroupFit, thinned
from maintopt.study.fit.life_fit import LifeFit, figure
from maintopt.study.fit.result import HistoryFit

AGEING = {
    "wear_out": "yes",
    "early_failures": "no",
    "not_shown": "not shown",
    "assumed": "assumed",
    "unknown": "unknown",
}


def page(result: HistoryFit) -> Page:
    groups, unit, many = result.fitted, result.unit, result.many
    blocks: list[Block] = []
    if groups:
        blocks.append(_facts(groups[0], unit) if len(result.shown) == 1 else _overview(result.shown, unit))
        since_last = ", from one failure to the next" * (groups[0].needs_power_law and not many)
        blocks += [Heading(f"Failure distributions{since_last}"), _laws_table(groups, unit, many)]
        blocks.append(_tests_table(groups, many))
        blocks += [Text(line, "note") for group in groups if not many for line in _not_done(group)]
        blocks += modes.blocks(result.curves, unit)
        blocks += [Heading("Remaining life"), _remaining_table(result, many)]
    blocks += _bounds(result.shown, unit)
    blocks += log.repairable_blocks(result.shown, unit)
    blocks += log.log_blocks(result.work_log) if result.work_log else []

    def data() -> list[Block]:
        return [Heading("The data beside the fit"), *chart_blocks(groups, unit), _curves(groups, unit)]

    blocks += [Later(data)] if groups else []
    title = f"Failure distributions: {result.name}"
    return Page("fit", title, result.sentences(), blocks, result.next_steps(), _method(result))


def _bounds(groups: Sequence[GroupFit], unit: str) -> list[Block]:
    groups = [group for group in groups if group.bound]
    columns = [*naming(groups), Column("Lives", "count"), law_column(), Column("Shape", "number")]
    columns += [Column("Least scale", "number", unit), Column("Least mean life", "number", unit)]
    rows = [
        [*names(group, groups), group.sample.lives.observations, *astuple(group.bound)]
        for group in groups
        if group.bound
    ]
    note = (
        "Nothing has failed, so these are lower bounds with 95% confidence. They hold only if the shape does."
    )
    return [Table("Weibayes bound", columns, rows, name="weibayes", note=note)] if rows else []


def _facts(group: GroupFit, unit: str) -> Facts:
    best, failed = group.best, "fails its test of fit" * group.misfit
    facts = [Fact("Distribution", "power law" if group.needs_power_law else best.law, "text", note=failed)]
    for name, value in best.parameters.items():
        limits = best.limits.get(name)
        note = f"95%: {figure(limits[0])} to {figure(limits[1])}" if limits else "fixed"
        if (best.law, name) != ("exponential", "shape"):
            title = "Mean life" if best.law == "exponential" else name.capitalize()
            facts.append(Fact(title, value, unit="" if name == "shape" else unit, note=note))
    if best.law == "normal":
        facts += [
            Fact("Mean life", best.mean, unit=unit),
            Fact("Standard deviation", best.deviation, unit=unit),
        ]
    facts += [
        Fact("Failures", best.fit.lives.failures, "count"),
        Fact("Wear-out", AGEING[group.ageing], "text"),
    ]
    return Facts(facts)


def _overview(groups: Sequence[GroupFit], unit: str) -> Table:
    columns = [
        *naming(groups),
        Column("Failures", "count"),
        Column("Lives", "count"),
        law_column(),
        Column("Shape", "number"),
        Column("Scale", "number", unit),
        Column("Wear-out"),
    ]
    rows: list[list[Cell]] = []
    for group in groups:
        lives, fit = group.sample.lives, group.best.fit if group.fits else None
        law = (
            ["power law" if group.needs_power_law else fit.law, fit.shape, fit.scale]
            if fit
            else ["not fitted", None, None]
        )
        rows.append([*names(group, groups), lives.failures, lives.observations, *law, AGEING[group.ageing]])
    return Table("The best distributions", columns, rows, name="groups")


def estimate_columns(name: str, unit: str = "", *, detail: bool = False) -> list[Column]:
    title = name.capitalize()
    return [
        Column(title, "number", unit, detail=detail),
        Column(f"{title} from", "number", key=f"{name}_low", detail=detail),
        Column(f"{title} to", "number", key=f"{name}_high", detail=detail),
    ]


def estimate(fit: LifeFit, name: str) -> list[Cell]:
    return [fit.parameters.get(name), *fit.limits.get(name, (None, None))]


def _laws_table(groups: Sequence[GroupFit], unit: str, detail: bool) -> Table:
    located = any("location" in fit.parameters for group in groups for fit in group.fits)
    columns = [
        *naming(groups),
        law_column(),
        *estimate_columns("shape"),
        *estimate_columns("scale", unit),
    ]
    columns += estimate_columns("location", unit, detail=True) if located else []
    columns += [
        Column("Mean life", "number", unit, detail=True),
        Column("Log-likelihood", "number", detail=True),
        Column("AICc", "number", detail=True),
        Column("AICc gap", "number"),
    ]
    rows = [
        [
            *names(group, groups),
            fit.law,
            *(cell for name in ("shape", "scale", "location")[: 2 + located] for cell in estimate(fit, name)),
            float(fit.mean_remaining_life(0)),
            fit.log_likelihood,
            fit.aicc,
            round(fit.aicc - group.fits[0].aicc, 1) if fit.aicc < float("inf") else None,
        ]
        for group in groups
        for fit in group.fits
    ]
    note = (
        "From and to are 95% limits. An AICc gap under 2 means that the data cannot tell two of them apart."
    )
    return Table("Maximum likelihood, best first", columns, rows, name="fits", note=note, detail=detail)


def _tests_table(groups: Sequence[GroupFit], detail: bool) -> Table:
    columns = [
        *naming(groups),
        law_column(),
        Column("Chi-squared", "number", detail=True),
        Column("Chi-squared p", "number"),
        Column("K-S distance", "number", detail=True),
        Column("K-S p", "number"),
        Column("Regression shape", "number"),
        Column("Regression scale", "number"),
        Column("R squared", "number", detail=True),
    ]
    rows: list[list[Cell]] = []
    for group in groups:
        for fit in group.fits:
            line = fit.regression
            ranks = [None] * 3 if isinstance(line, str) else [line.shape, line.scale, line.r_squared]
            rows.append(
                [
                    *names(group, groups),
                    fit.law,
                    *(cell for test in fit.tests for cell in _outcome(test)),
                    *ranks,
                ]
            )
    note = (
        "A p below 0.05 speaks against the distribution; 0.001 is the least shown. Rank regression is a "
        "second opinion on shape and scale."
    )
    return Table("Tests of fit, and rank regression", columns, rows, name="tests", note=note, detail=detail)


def _outcome(test: Test) -> list[Cell]:
    return [test.statistic, log.p_value(test.p_value)]


def _not_done(group: GroupFit) -> list[str]:
    """Why a law is not fitted, or a cell of the tests is empty; like reasons are told once."""
    laws: dict[tuple[str, str], list[str]] = {}
    for fit in group.fits:
        pearson, kolmogorov = ("" if test.applies else test.note for test in fit.tests)
        reasons = {"chi-squared test": pearson, "K-S test": kolmogorov}
        if pearson == kolmogorov:
            reasons = {"test of fit": pearson}
        reasons["rank regression"] = fit.regression if isinstance(fit.regression, str) else ""
        for name, why in reasons.items():
            if why:
                laws.setdefault((name, why), []).append(fit.law)
    lines = [
        f"No {name} applies{'' if len(some) == len(group.fits) else ' to ' + ', '.join(some)}: {why}."
        for (name, why), some in laws.items()
    ]
    lines += [f"{law} is not ranked. {why}" for law, why in group.unfitted.items()]
    lines += [
        f"weibull3 has a failure-free age of {figure(f.fit.location)}." for f in group.fits if f.fit.location
    ]
    return [group.about(" ".join(lines))] if lines else []


def _remaining_table(result: HistoryFit, detail: bool) -> Table:
    unit = result.unit
    columns = [
        *naming(result.fitted),
        Column("Age", "number", unit),
        Column("Further time", "number", unit),
        Column("Chance to run it", "share", key="conditional_survival"),
        Column("Mean remaining life", "number", unit),
    ]
    rows: list[list[Cell]] = []
    for group in result.fitted:
        left = group.remaining_life(result.ages, result.ahead)
        rows += [
            [*names(group, result.fitted), age, left.ahead, *rest]
            for age, *rest in zip(left.age, left.survival, left.mean, strict=True)
        ]
    note = "Under the best distribution. A mean beyond the ages on record rests on that alone."
    if any(group.misfit for group in result.fitted):
        note += " Where it fails its test of fit, these figures are rough."
    if any(group.fits[0].law == "exponential" for group in result.fitted):
        note += " Under an exponential distribution, age makes no difference."
    return Table("By age", columns, rows, name="remaining_life", note=note, detail=detail)


def _curves(groups: Sequence[GroupFit], unit: str) -> Table:
    columns = [
        *naming(groups),
        Column("Age", "number", unit),
        Column("At risk", "number"),
        Column("Failures", "number"),
    ]
    columns += [Column(title, "probability") for title in ("Survival", "Survival from", "Survival to")]
    rows = [
        [
            *names(group, groups),
            *(float(values[n]) for values in (c.age, c.at_risk, c.failures, c.survival, c.low, c.high)),
        ]
        for group in groups
        for c in [group.curve]
        for n in thinned(len(c.age), 5000)
    ]
    return Table("Survival of the lives themselves", columns, rows, name="survival", only="files")


def chart_blocks(groups: Sequence[GroupFit], unit: str) -> list[Block]:
    if len(groups) == 1:
        return [*charts.charts(groups[0], unit)]

    noun = "failure mode" if any(group.sample.mode for group in groups) else "group"

    def details(index: int) -> list[Text | Table | charts.Chart]:
        group = groups[index]
        words = [Text(line) for line in (group.pattern(), group.verdict()) if line]
        return [*words, *charts.charts(group, unit), *(Text(line, "note") for line in _not_done(group))]

    return [Picker(f"Each {noun}", noun.capitalize(), [group.label for group in groups], details)]


def _method(result: HistoryFit) -> list[str]:
    methods = sorted({fit.limits_method for group in result.fitted for fit in group.fits})
    lines = [
        f"Numerical: maximum likelihood, with 95% limits by this method: {'; '.join(methods)}. The tests' "
        "p-values allow for estimated parameters and censoring, and are simulated with a fixed seed.",
    ][: len(methods)]
    if any(group.sample.mode for group in result.shown):
        lines.append(
            "Failure modes are taken to be independent. "
            + (
                "A mode's life ends with its own failure, or as a suspension when work renews it. Other work "
                "only stops its clock, unless also_renews says that it renews this mode too."
                if result.work_log
                else "Another mode's failure is nothing to a mode, since the asset was repaired and ran on."
                if result.shown[0].sample.whole
                else "One mode's failure is a suspension of every other."
            )
        )
    if any(group.fits[0].law == "normal" for group in result.fitted):
        lines.append(
            "The normal distribution is truncated at age zero: its negative tail is cut off, and the rest "
            "scaled up. Its scale is the bell's peak, and its shape the bell's sigma over that."
        )
    if not result.unit:
        lines.append("Times are in the table's own unit.")
    if all(group.sample.lives.failed.all() for group in result.shown):
        lines.append("Every life is a failure. If some assets have not failed, add them with event 0.")
    return lines + (log.method(result.work_log) if result.work_log else [])
