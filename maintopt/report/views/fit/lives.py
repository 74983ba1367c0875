"""The page of life laws fitted to lives or work orders."""

from __future__ import annotations

from collections.abc import Sequence

from maintopt.life.fitting.goodness import Test
from maintopt.report.page import Block, Cell, Column, Fact, Facts, Heading, Later, Page, Picker, Table, Text
from maintopt.report.views.fit import charts, log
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
    blocks: list[Block] = [
        _facts(groups[0], unit) if len(result.group_fits) == 1 else _overview(result.group_fits, unit)
    ]
    laws = (
        "Life laws, from one failure to the next" if groups[0].needs_power_law and not many else "Life laws"
    )
    blocks += [Heading(laws), _laws_table(groups, unit, many), _tests_table(groups, many)]
    if not many:
        blocks += [Text(line, "note") for group in groups for line in _not_done(group)]
    blocks += [Heading("Remaining life"), _remaining_table(result, many)]
    blocks += log.repairable_blocks(result.group_fits, unit)
    blocks += log.log_blocks(result.work_log) if result.work_log else []
    blocks.append(
        Later(
            lambda: [Heading("The data beside the fit"), *chart_blocks(groups, unit), _curves(groups, unit)]
        )
    )
    return Page(
        "fit", f"Life laws: {result.name}", result.sentences(), blocks, result.next_steps(), _method(result)
    )


def _facts(group: GroupFit, unit: str) -> Facts:
    power_law = group.power_law if group.needs_power_law else None
    best = power_law or group.fits[0]
    facts = [Fact("Law", "power law" if power_law else best.law, "text")]
    for name, value in best.parameters.items():
        limits = best.limits.get(name)
        note = f"95%: {figure(limits[0])} to {figure(limits[1])}" if limits else "fixed"
        if (best.law, name) != ("exponential", "shape"):
            title = "Mean life" if best.law == "exponential" else name.capitalize()
            facts.append(Fact(title, value, unit="" if name == "shape" else unit, note=note))
    facts += [
        Fact("Failures", best.fit.lives.failures, "count"),
        Fact("Wear-out", AGEING[group.ageing], "text"),
    ]
    return Facts(facts)


def _overview(groups: Sequence[GroupFit], unit: str) -> Table:
    columns = [
        Column("Group"),
        Column("Failures", "count"),
        Column("Lives", "count"),
        Column("Law"),
        Column("Shape", "number"),
        Column("Scale", "number", unit),
        Column("Wear-out"),
    ]
    rows: list[list[Cell]] = []
    for group in groups:
        lives, fit = group.sample.lives, group.fits[0].fit if group.fits else None
        law = [fit.law, fit.shape, fit.scale] if fit else ["not fitted", None, None]
        rows.append([group.name, lives.failures, lives.observations, *law, AGEING[group.ageing]])
    return Table("Each group's best law", columns, rows, name="groups")


def _group_column(groups: Sequence[GroupFit]) -> Column:
    return Column("Group", detail=len(groups) == 1)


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
        _group_column(groups),
        Column("Law"),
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
            group.name,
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
    note = "From and to are 95% limits. An AICc gap under 2 means that the data cannot tell two laws apart."
    return Table("Maximum likelihood, best first", columns, rows, name="fits", note=note, detail=detail)


def _tests_table(groups: Sequence[GroupFit], detail: bool) -> Table:
    columns = [
        _group_column(groups),
        Column("Law"),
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
                [group.name, fit.law, *(cell for test in fit.tests for cell in _outcome(test)), *ranks]
            )
    note = (
        "A p below 0.05 speaks against the law; 0.001 is the least shown. Rank regression is a second "
        "opinion on shape and scale."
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
        _group_column(result.fitted),
        Column("Age", "number", unit),
        Column("Further time", "number", unit),
        Column("Chance to run it", "share", key="conditional_survival"),
        Column("Mean remaining life", "number", unit),
    ]
    rows: list[list[Cell]] = []
    for group in result.fitted:
        left = group.remaining_life(result.ages, result.ahead)
        rows += [
            [group.name, age, left.ahead, *rest]
            for age, *rest in zip(left.age, left.survival, left.mean, strict=True)
        ]
    note = "Under the best law. A mean that lies beyond the ages on record rests on the law alone."
    if any(group.fits[0].law == "exponential" for group in result.fitted):
        note += " Under an exponential law, age makes no difference."
    return Table("By age", columns, rows, name="remaining_life", note=note, detail=detail)


def _curves(groups: Sequence[GroupFit], unit: str) -> Table:
    columns = [
        Column("Group"),
        Column("Age", "number", unit),
        Column("At risk", "number"),
        Column("Failures", "number"),
    ]
    columns += [Column(title, "probability") for title in ("Survival", "Survival from", "Survival to")]
    rows = [
        [
            group.name,
            *(float(values[n]) for values in (c.age, c.at_risk, c.failures, c.survival, c.low, c.high)),
        ]
        for group in groups
        for c in [group.curve]
        for n in thinned(len(c.age), 5000)
    ]
    return Table("Survival without a law", columns, rows, name="survival", only="files")


def chart_blocks(groups: Sequence[GroupFit], unit: str) -> list[Block]:
    if len(groups) == 1:
        return [*charts.charts(groups[0], unit)]

    def details(index: int) -> list[Text | Table | charts.Chart]:
        group = groups[index]
        words = [Text(line) for line in (group.pattern(), group.verdict()) if line]
        return [*words, *charts.charts(group, unit), *(Text(line, "note") for line in _not_done(group))]

    return [Picker("Each group", "Group", [str(group.name) for group in groups], details)]


def _method(result: HistoryFit) -> list[str]:
    methods = sorted({fit.limits_method for group in result.fitted for fit in group.fits})
    lines = [
        f"Numerical: maximum likelihood, with 95% limits by this method: {'; '.join(methods)}. The tests' "
        "p-values allow for estimated parameters and censoring, and are simulated with a fixed seed.",
    ]
    if any(group.fits[0].law == "normal" for group in result.fitted):
        lines.append(
            "The normal distribution is truncated at age zero: its negative tail is cut off, and the rest "
            "scaled up. Its scale is the bell's peak, and its shape the bell's sigma over that."
        )
    if not result.unit:
        lines.append("Times are in the table's own unit.")
    if all(group.sample.lives.failed.all() for group in result.fitted):
        lines.append("Every life is a failure. If some assets have not failed, add them with event 0.")
    return lines + (log.method(result.work_log) if result.work_log else [])
