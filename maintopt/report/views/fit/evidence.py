"""The evidence that a plan's report shows for the failure distributions that came from its history."""

from __future__ import annotations

from maintopt.advice import Study
from maintopt.report import formats
from maintopt.report.page import Block, Cell, Column, Heading, Later, Table, Text
from maintopt.report.views.fit import advised
from maintopt.report.views.fit import log as fit_log
from maintopt.report.views.fit.columns import law_column, names, naming
from maintopt.report.views.fit.lives import AGEING, chart_blocks, estimate, estimate_columns
from maintopt.study.fit.evidence import Evidence
from maintopt.study.fit.groups import GroupFit


def blocks(evidence: Evidence) -> list[Block]:
    # A mode's plain fit only tests its distribution. Beside the posterior it would be a second answer.
    groups = [group for group in evidence.assigned if not group.sample.mode]
    shown: list[Block] = [
        Heading("Failure distributions from the history"),
        Text(" ".join(evidence.sentences())),
        *([_fits_table(evidence, groups)] if groups else []),
        *advised.tables(evidence.modes, evidence.figures),
        *([_ranges_table(evidence)] if evidence.ranges else []),
    ]

    def rest() -> list[Block]:
        log = fit_log.log_blocks(evidence.log) if evidence.log else []
        charts = chart_blocks(groups, "h") if groups else []
        return [*charts, *(block for block in log if not isinstance(block, Heading))]

    return [*shown, Later(rest)]


def _fits_table(evidence: Evidence, groups: list[GroupFit]) -> Table:
    columns = [*naming(groups), Column("Assets", "count", detail=True), Column("Failures", "count")]
    columns += [law_column(detail=True), *estimate_columns("shape"), *estimate_columns("scale", "h")]
    rows: list[list[Cell]] = []
    for group in groups:
        fit, counts = group.fits[0], [len(evidence.assigned[group]), group.sample.lives.failures]
        figures = [*estimate(fit, "shape"), *estimate(fit, "scale")]
        test = "fails" if fit.rejected else "passes" if any(test.applies for test in fit.tests) else "none"
        rows.append([*names(group, groups), *counts, fit.law, *figures, AGEING[group.ageing], test])
    note = "Maximum likelihood, with 95% limits."
    note += f" To compare other distributions, {study:run} on this case." if (study := Study("fit")) else ""
    columns += [Column("Wear-out"), Column("Test of fit", short="Test")]
    return Table("Fitted distributions", columns, rows, name="fitted_laws", note=note)


def _ranges_table(evidence: Evidence) -> Table:
    def interval(hours: float) -> Cell:
        return hours if hours == hours else formats.MISSING

    several = len({each.asset for each in evidence.ranges}) < len(evidence.ranges)
    what = "cost" if evidence.optimise == "cost" else "downtime"
    columns = [Column("Asset"), Column("Policy"), Column("Repair", detail=not several)]
    columns += [Column(title, "time", blank="never") for title in ("Best", "From", "To")]
    columns.append(Column(f"Extra {what} at worst", "share", key="regret"))
    rows = [
        [each.asset, each.policy, each.repair, *map(interval, (each.best, each.low, each.high)), each.regret]
        for each in evidence.ranges
    ]
    note = (
        f"The interval of least {what} for each asset alone, before any budget, with its 95% limits. The "
        "last column is the most that keeping it loses under any fit that the history allows."
    )
    return Table("How sure the best intervals are", columns, rows, name="interval_ranges", note=note)
