"""The overview of a log, as a page of its own or as the opening of another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace

from maintopt import phrases
from maintopt.report.page import Block, Column, Fact, Facts, Heading, Later, Page, Table, Text
from maintopt.report.views.overview import back_test, charts
from maintopt.study.overview.compliance import RULE
from maintopt.study.overview.result import Overview, label
from maintopt.study.overview.tallies import Tally

_HEADING = "What the log says"
_IN_TERMINAL, _IN_REPORT = 5, 15  # rows of a ranking; its file has them all


def page(result: Overview) -> Page:
    title = f"{_HEADING}: {result.name}"
    shown = [*_body(result), *(back_test.blocks(result.back_test) if result.back_test else ())]
    return Page("overview", title, result.decision(), shown, result.next_steps(), result.method())


def brief(result: Overview) -> Page:
    """Its sentences and key figures, and what the log cannot show."""
    gaps = [Text(f"{gap.lacks} {gap.remedy}", "note") for gap in result.gaps]
    return Page("overview", _HEADING, result.decision(), [_key_figures(result), *gaps], ())


def blocks(result: Overview, *, short: bool = False) -> list[Block]:
    """A section for another page. If `short`, the terminal gets only its sentences, and tables are folded."""
    opening: list[Block] = [Heading(_HEADING), Text(" ".join(result.findings()))]
    tested = back_test.blocks(result.back_test, short=short) if result.back_test else []
    return [*opening, *([Later(lambda: map(_folded, _body(result)))] if short else _body(result)), *tested]


def _folded(block: Block) -> Block:
    """The charts tell the same, and the reader is on the way to the advice."""
    return replace(block, folded=True) if isinstance(block, Table) and block.name != "log_gaps" else block


def _body(result: Overview) -> list[Block]:
    def rest() -> Iterator[Block]:
        yield from charts.work_over_time(result)
        yield from _late(result)

    made: list[Block] = [_key_figures(result)]
    made += charts.paretos(result, "asset", result.assets, lambda each: each.name)
    made += _ranking(result, "asset", result.assets)
    made += charts.paretos(result, "component", [each for each in result.components if each.failures], label)
    made += _ranking(result, "component", result.components)
    if result.classes:
        made.append(replace(_table(result, "By class", "class", result.classes), name="log_by_class"))
    made += [_work_types(result), Later(rest)]
    if result.gaps:
        title, columns = "What the log cannot show", [Column("Gap"), Column("What to do", detail=True)]
        made.append(Table(title, columns, list(map(astuple, result.gaps)), "log_gaps"))
    return made


def _key_figures(result: Overview) -> Facts:
    total, years, currency = result.total, result.years, result.plant.currency

    def yearly(value: float, unit: str = "") -> str:
        if years < 1:
            return "in all"
        return f"in all; {phrases.number(value / years, 3)} {unit}".rstrip() + " a year"

    facts = [Fact("Failures", total.failures, "count", note=yearly(total.failures))]
    if total.mtbf is not None:
        facts.append(Fact("MTBF", total.mtbf, "time", note="of one asset"))
    if total.mttr is not None:
        facts.append(Fact("MTTR", total.mttr, "time"))
    if total.downtime is not None:
        facts.append(Fact("Downtime", round(total.downtime, 1), "number", "h", yearly(total.downtime, "h")))
    if total.cost is not None:
        facts.append(Fact("Cost", total.cost, "money", currency, yearly(total.cost, currency)))
    if result.breakdowns:
        share = round(result.breakdowns / total.work_orders, 3)
        facts.append(Fact("Unplanned", share, "share", note="of the work orders"))
    if judged := result.pms_judged:
        facts.append(Fact("PMs late", round(result.pms_late / judged, 3), "share", note=f"of {judged:,}"))
    return Facts(facts, "The log in figures")


def _table(result: Overview, title: str, noun: str, rows: Sequence[Tally]) -> Table:
    timed, costed, money = (
        result.total.downtime is not None,
        result.total.cost is not None,
        result.plant.currency,
    )
    columns = [
        Column(noun.capitalize()),
        Column("Class", key="group", csv_only=not any(each.group for each in rows)),
        Column("Work orders", "count", detail=True),
        Column("Failures", "count"),
        Column("MTBF", "time", "h"),
        Column("MTTR", "time", csv_only=not timed),
        Column("Downtime", "time", "h", csv_only=not timed),
        Column("Breakdown downtime", "time", "h", detail=True, csv_only=not timed),
        Column("Cost", "money", money, csv_only=not costed),
        Column("Breakdown cost", "money", money, detail=True, csv_only=not costed),
    ]
    return Table(title, columns, [list(vars(each).values()) for each in rows])


def _ranking(result: Overview, noun: str, rows: Sequence[Tally]) -> Iterator[Block]:
    if not rows:
        return
    note = "Sums are over the whole log."
    if noun == "component":
        note += " The ranking is by breakdowns alone."
        note += " A work order on several components is shared evenly, and one that names none is left out."
    title = f"Worst {noun}s"
    yield replace(_table(result, title, noun, rows[:_IN_TERMINAL]), only="terminal")
    yield replace(_table(result, title, noun, rows[:_IN_REPORT]), only="report", note=note)
    every = f"Every {noun} in the log, the worst first"
    yield Later(
        lambda: [replace(_table(result, every, noun, rows), name=f"worst_{noun}s", only="files", note=note)],
        for_files=True,
    )


def _work_types(result: Overview) -> Table:
    total = result.total
    columns = [
        Column("Work type", blank="none given"),
        Column("Counted as"),
        Column("Work orders", "count"),
        Column("Share", "share"),
        Column("Downtime", "time", "h", csv_only=total.downtime is None),
        Column("Cost", "money", result.plant.currency, csv_only=total.cost is None),
    ]
    rows = [
        [
            *(each.name or None, each.work.title, each.work_orders),
            *(each.work_orders / total.work_orders, each.downtime, each.cost),
        ]
        for each in result.work_types
    ]
    note = "Breakdowns are the unplanned work."
    return Table("Planned against unplanned work", columns, rows, "work_types", note, detail=len(rows) > 12)


def _late(result: Overview) -> Iterator[Table]:
    if not result.pms_judged:
        return
    columns = [Column("Asset"), Column("PM"), Column("Due every", "number", "days")]
    columns += [Column("Done every", "number", "days"), Column("Times done", "count")]
    columns += [Column("Times late", "count"), Column("Overdue", "flag")]
    records = result.compliance.records
    rows = [
        [
            *(each.asset, each.routine.name, round(each.due_every / 24, 1)),
            *(each.usual_gap and round(each.usual_gap / 24, 1), each.done, each.late, each.overdue),
        ]
        for each in records
    ]
    if behind := sum(bool(each.late or each.overdue) for each in records[:_IN_REPORT]):
        yield Table("PMs most often late", columns, rows[:behind], note=RULE, only="report")
    yield Table("How each PM line was kept", columns, rows, "pms_late", RULE, only="files")
