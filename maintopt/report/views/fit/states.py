"""The page of a state graph estimated from a state log."""

from __future__ import annotations

import io

from maintopt.report.page import (
    Axis,
    Block,
    Cell,
    Chart,
    Column,
    Fact,
    Facts,
    Heading,
    Later,
    Page,
    Series,
    Table,
)
from maintopt.report.views.fit.log import account_blocks, p_value
from maintopt.study.fit.state_fit import StateFit


def page(result: StateFit) -> Page:
    model, observed = result.availability, result.observed_availability
    facts = [
        Fact("Availability, model", model, "share"),
        Fact("Availability, observed", observed, "share"),
        Fact("Assets", result.assets, "count"),
        Fact(
            "Changes of state", sum(way.count for state in result.estimates for way in state.exits), "count"
        ),
    ]
    blocks: list[Block] = [Facts(facts), _shares(result), Later(lambda: [_chart(result)])]
    blocks += [
        Heading("The model"),
        _stays(result),
        _exits(result),
        Heading("The log"),
        *account_blocks(result.account),
    ]
    method = [
        "Numerical. A state's mean stay is its time over its exits, which counts the stays that the log "
        "cuts off. So the shares deviate only where the log is short, or ends unlike it began; they do not "
        "test the distributions."
    ]
    if result.step:
        method.append("A stay shorter than the time between readings may go unseen.")
    title, lead, steps = f"State model: {result.name}", result.sentences(), result.next_steps()
    return Page("fit", title, lead, blocks, steps, method, lambda: {"model.yaml": _yaml(result)})


def _shares(result: StateFit) -> Table:
    columns = [Column("State"), Column("Up", "flag")]
    columns.append(Column("Readings", "count") if result.step else Column("Time", "time"))
    columns += [Column("Observed", "share"), Column("Model", "share"), Column("Deviation", "number", "%")]
    figures = zip(result.observed, result.shares, result.deviations.round(2) + 0.0, strict=True)
    rows: list[list[Cell]] = [
        [name, up, state.time / (result.step or 1), *rest]
        for name, up, state, rest in zip(result.names, result.up, result.estimates, figures, strict=True)
    ]
    return Table(
        "Shares of time", columns, rows, "shares", "The deviation is in per cent of the observed share."
    )


def _stays(result: StateFit) -> Table:
    columns = [Column("State"), Column("Stays", "count"), Column("Mean stay", "time", blank="never left")]
    columns += [
        Column("Weibull shape", "number"),
        Column("p", "number"),
        Column("Exponential?", key="exponential"),
    ]
    rows: list[list[Cell]] = []
    for name, state in zip(result.names, result.estimates, strict=True):
        test = state.exponential
        answer = "not tested" if not test.applies else "no" if test.rejects else "may be"
        answer += f": {test.note}" if test.note else ""
        rows.append([name, state.stays, state.mean_stay, test.statistic, p_value(test.p_value), answer])
    note = (
        "Exponential stays have a shape of 1. The test is by likelihood ratio, and a p below 0.05 rejects it."
    )
    return Table("Stays", columns, rows, "stays", note)


def _exits(result: StateFit) -> Table:
    columns = [Column("From"), Column("To"), Column("Count", "count"), Column("Chance", "share")]
    columns += [Column("Mean stay", "time"), Column("Distribution", key="law"), Column("Shape", "number")]
    rows: list[list[Cell]] = [
        [name, result.names[way.target], way.count, way.probability, way.mean, way.law, shape]
        for name, state in zip(result.names, result.estimates, strict=True)
        for way in state.exits
        for shape in [None if way.law in ("fixed", "exponential") else way.shape]
    ]
    return Table("Transitions", columns, rows, "transitions")


def _chart(result: StateFit) -> Chart:
    pairs = (("Observed", result.observed), ("Model", result.shares))
    series = [Series(name, result.names, shares.tolist(), "bar") for name, shares in pairs]
    return Chart(
        "Observed and modelled shares", Axis("State", "text"), Axis("Share of time", "share"), series
    )


def _yaml(result: StateFit) -> bytes:
    from ruamel.yaml import YAML

    writer, stream = YAML(typ="safe", pure=True), io.BytesIO()
    writer.width = 200
    writer.representer.sort_base_mapping_type_on_output = False
    writer.dump(result.graph, stream)
    return b"# Estimated from a state log. Times are in hours, and rates are an hour.\n" + stream.getvalue()
