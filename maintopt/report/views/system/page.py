"""A station's or a redundant group's page."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from maintopt import phrases
from maintopt.report.page import Block, Cell, Column, Fact, Facts, Heading, Later, Page, Table, Text
from maintopt.report.views.system import charts
from maintopt.report.views.system.choices import importance_blocks, sizing_blocks, sweep_blocks
from maintopt.study.system import sentences
from maintopt.study.system.curves import risk_by_period
from maintopt.study.system.figures import SHARES_FAILED, LifeFigures, LongRun
from maintopt.study.system.result import SystemResult
from maintopt.system.structure import Machine, MachineGroup, groups_of

_SHORT = 16  # rows; a longer table of probabilities is for the report and the files
_CERTAINTIES = (0.5, 0.9, 0.99, 0.999, 0.9999)


def page(result: SystemResult) -> Page:
    file = result.system.file
    blocks = [
        *([Text(file.note, "note")] if file.note else ()),
        *sizing_blocks(result),
        *_risk(result),
        *(_long_run(result, result.long_run) if result.long_run else ()),
        *_life(result),
        *importance_blocks(result),
        *sweep_blocks(result),
        *_structure(result),
    ]
    lead, steps, method = sentences.lead(result), sentences.next_steps(result), sentences.method(result)
    return Page("system", file.name or "System", lead, blocks, steps, method)


def _risk(result: SystemResult) -> Iterator[Block]:
    if result.risk is None:
        return
    cases = {"Without planned outages": result.risk}
    if result.risk_with_outages:
        cases["With planned outages"] = result.risk_with_outages
    energy = sentences.energy_unit(result.system)
    columns = [
        Column("Case"),
        Column("Probability", "probability", key="lolp"),
        Column("Expectation", "number", "h", key="lole"),
        Column("On daily peaks", "number", "days", key="lole_days", detail=result.risk.lole_days is None),
        Column("Not served", "number", energy, key="eens"),
    ]
    rows = [[name, risk.lolp, risk.lole, risk.lole_days, risk.eens] for name, risk in cases.items()]
    yield Heading("Against the load")
    yield Table("Loss of load", columns, rows, "loss_of_load")
    if len(result.risk.load.values) > 1:
        periods = {name: risk_by_period(risk) for name, risk in cases.items()}
        yield charts.risk_chart(periods)
        first = next(iter(periods.values()))
        columns = [
            Column(first.name, "count"),
            Column("Peak load", "number", result.system.file.capacity_unit),
        ]
        cells = [list(range(1, len(first.peak) + 1)), first.peak.tolist()]
        for suffix, period in zip(("", " with outages"), periods.values(), strict=False):
            columns += [Column(f"Load lost{suffix}", "time"), Column(f"Not served{suffix}", "number", energy)]
            cells += [period.lole.tolist(), period.eens.tolist()]
        rows = [list(row) for row in zip(*cells, strict=True)]
        yield Table("Loss of load over time", columns, rows, "risk_by_period", detail=True, folded=True)
    yield Later(partial(charts.growth_charts, result))


def _long_run(result: SystemResult, run: LongRun) -> Iterator[Block]:
    system = result.system
    facts = []
    if system.has_capacities:
        facts.append(Fact("Expected output", run.table.mean(), "number", system.file.capacity_unit))
    if not sentences.about_load_alone(result):
        facts += [
            Fact("Availability", run.availability, "share"),
            Fact("Unavailability", run.unavailability, "probability"),
        ]
        if run.frequency:
            facts += [
                Fact("Stops of the system", run.failures, "number", "a year"),
                _time("MTBF of the system", run.mean_up_time),
                _time("MTTR of the system", run.mean_down_time),
            ]
    yield Heading("In the long run")
    yield Facts(facts)
    if system.has_capacities:
        yield from _outputs(result, run)
    if not system.group.series:
        what = "Units" if system.group.is_flat else "Members"
        rows = [[count, chance] for count, chance in enumerate(run.sound.tolist())][::-1]
        columns = [Column(what, "count", key="count"), Column("Probability", "probability")]
        long = len(rows) > _SHORT
        yield Table(f"{what} in working order", columns, rows, "working", detail=long, folded=long)
        yield charts.working_chart(run, what)
    if run.states:
        yield _states(result, run)


def _time(label: str, hours: float | None) -> Fact:
    """A time of ages would get an unreadable count of years beside it."""
    return (
        Fact(label, hours, "time") if hours is None or hours < 1e8 else Fact(label, f"{hours:.4g} h", "text")
    )


def _outputs(result: SystemResult, run: LongRun) -> Iterator[Block]:
    listed, unit = result.listed_outputs or run.table, result.system.file.capacity_unit
    less = run.table.loss_probability(listed.outputs)
    rows = list(zip(listed.outputs.tolist(), listed.probabilities.tolist(), less.tolist(), strict=True))[::-1]
    columns = [
        Column("Output", "number", unit),
        Column("Probability", "probability"),
        Column("Chance of less", "probability"),
    ]
    if len(rows) <= _SHORT:
        yield Table("Output", columns, rows, "capacity")
    else:
        firm: list[list[Cell]] = [
            [phrases.share(certainty), run.table.firm(certainty)] for certainty in _CERTAINTIES
        ]
        yield Table("Firm output", [Column("Share of time"), Column("At least", "number", unit)], firm)
        yield Table("Output", columns, rows, "capacity", only="files")
    yield Later(partial(charts.output_charts, run, unit))


def _states(result: SystemResult, run: LongRun) -> Table:
    columns = [
        *(Column(name, key=f"unit_{name}") for name in run.units),
        Column("System"),
        Column("Output", "number", result.system.file.capacity_unit, detail=not result.system.has_capacities),
        Column("Probability", "probability"),
    ]
    rows = [
        [*("up" if up else "down" for up in (*state.sound, state.up)), state.output, state.probability]
        for state in run.states
    ]
    long = len(rows) > _SHORT
    return Table("Every state", columns, rows, "states", detail=long, folded=long)


def _life(result: SystemResult) -> Iterator[Block]:
    life, bare = result.life, result.unrepaired
    if sentences.about_load_alone(result) and not life.moments:
        return
    cases = {"With repair" if result.long_run else "Life": life}
    if bare and result.critical_share < 1:
        cases["Without repair"] = bare
    cases = {name: figures for name, figures in cases.items() if figures.mean is not None or figures.life}
    if not cases:
        return
    columns = [Column("Case", detail=result.long_run is None), Column("Mean", "time")]
    columns += [Column("Standard deviation", "time"), Column("Variance", "number", "h²", detail=True)]
    columns += [Column(f"{phrases.share(s)} stop by", "time", key=f"quantile_{s:g}") for s in SHARES_FAILED]
    rows = [
        [name, figures.mean, figures.deviation, figures.variance, *(figures.quantiles or [None] * 4)]
        for name, figures in cases.items()
    ]
    yield Heading("Until the first stop")
    yield Table("Life", columns, rows, "life")
    if life.moments:
        yield _reliability(cases, named=result.long_run is not None)
    yield Later(partial(charts.life_charts, cases))


def _reliability(cases: dict[str, LifeFigures], *, named: bool) -> Table:
    columns = [
        Column("Case", detail=not named),
        Column("Time", "time"),
        Column("Reliability", "probability"),
        Column("Failure probability", "probability"),
        Column("Failure density", "probability", "an hour"),
        Column("Failure intensity", "probability", "an hour"),
    ]
    rows = [
        [name, at.time, at.value, at.failure_probability, at.density, at.intensity]
        for name, figures in cases.items()
        for at in figures.moments
        if figures.life
    ]
    return Table("Reliability", columns, rows, "reliability")


def _structure(result: SystemResult) -> Iterator[Block]:
    group = result.system.group
    yield Heading("The system as it was read")
    if not sentences.about_load_alone(result):
        critical = f"{result.critical_count:,} of {phrases.count(result.unit_count, 'unit')} on duty"
        yield Facts(
            [
                Fact("Critical share", result.critical_share, "share", note=critical),
                Fact(
                    "Redundancy multiplicity", result.redundancy_multiplicity, note="spares for each on duty"
                ),
            ]
        )
    if not group.is_flat:
        blocks: list[list[Cell]] = [
            [inner.name or "System", inner.quantity, sentences.arrangement(inner), _members(inner)]
            for inner in groups_of(group)
        ]
        columns = [
            Column("Block"),
            Column("Quantity", "count"),
            Column("Arrangement"),
            Column("Members", detail=True),
        ]
        yield Table("Blocks", columns, blocks, "blocks")
    columns = [
        Column("Unit"),
        Column("Part of"),
        Column("Quantity", "count"),
        Column("Capacity", "number", result.system.file.capacity_unit),
        Column("Mean life", "time"),
        Column("MTTR", "time", key="mean_repair"),
        Column("Own availability", "share"),
    ]
    rows = [
        [
            *(unit.name, inner.name or "System", unit.quantity),
            unit.capacity if result.system.has_capacities else None,
            unit.life.moments[0] if unit.life else None,
            unit.mean_repair,
            unit.probabilities.up if unit.repaired else None,
        ]
        for inner in groups_of(group)
        for unit in inner.members
        if isinstance(unit, Machine)
    ]
    yield Table("Units", columns, rows, "system_units", detail=True)


def _members(group: MachineGroup) -> str:
    return ", ".join(f"{m.quantity:,} x {m.name}" if m.quantity > 1 else m.name for m in group.members)
