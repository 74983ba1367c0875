"""The page of a solved state graph."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from maintopt import phrases
from maintopt.arrays import BoolArray
from maintopt.markov.transient.terms import Term
from maintopt.report.page import Block, Cell, Column, Fact, Facts, Heading, Later, Page, Table, Text
from maintopt.report.views.model import charts
from maintopt.study.model.components import SolvedParts
from maintopt.study.model.course import OverTime
from maintopt.study.model.diagram import dot, mermaid
from maintopt.study.model.entries import MOST_MOVES
from maintopt.study.model.figures import SolvedGraph
from maintopt.study.model.result import ModelResult
from maintopt.study.model.strategies import GraphStrategy
from maintopt.study.model.sweep import Setting
from maintopt.study.result import finite
from maintopt.units import HOURS_PER_YEAR

_MOST_COLUMNS = 200  # states or variants, side by side
_MOST_ON_SCREEN = 6
_MOST_DRAWN = 2000  # transitions


def page(result: ModelResult) -> Page:
    solved, file = result.solved, result.solved.model.file
    blocks: list[Block] = [Facts(_facts(solved))]
    if isinstance(solved, SolvedGraph):
        blocks += [_states(solved), Later(lambda: [charts.shares(solved), *_moves(solved)])]
        blocks += [*_strategies(solved), Later(lambda: charts.free_times(solved))]
    else:
        blocks += [_components(solved), *([_states(solved)] if solved.lists_joint_states else [])]
        blocks.append(Later(lambda: [charts.gains(solved)]))
    blocks += _course(solved, result.course) if result.course else []
    blocks.append(Later(lambda: charts.course(solved, result.course)))
    if result.settings:
        blocks += [Heading("Sweep"), _sweep(result), Later(lambda: charts.sweep(result))]
    method = [*result.method, *([file.note] if file.note else [])]
    drawn = {"graph.mmd": mermaid, "graph.dot": dot} if len(file.transitions) <= _MOST_DRAWN else {}

    def files() -> dict[str, bytes]:
        return {name: draw(solved.model).encode() for name, draw in drawn.items()}

    title = file.name or "State graph"
    return Page("model", title, result.sentences(), blocks, result.next_steps(), method, files)


def _facts(solved: SolvedGraph | SolvedParts) -> list[Fact]:
    whole, currency = solved.headline, solved.model.file.currency
    origin = f'from "{solved.model.names[solved.origin]}"' if isinstance(solved, SolvedGraph) else ""
    first = "may never come" if whole.mean_time_to_failure == math.inf else whole.mean_time_to_failure
    facts = [
        Fact("Availability", whole.availability, "probability"),
        Fact("Unavailability", whole.unavailability, "probability"),
        Fact("Cost", whole.cost_rate or None, "money", f"{currency} an hour".lstrip()),
        Fact("Failures", whole.failure_frequency * HOURS_PER_YEAR, "number", "a year"),
    ]
    if math.isclose(whole.stop_frequency, whole.failure_frequency, rel_tol=1e-9):
        facts += [Fact("MTBF", whole.mean_up_time, "time"), Fact("MTTR", whole.mean_down_time, "time")]
    else:
        facts += [
            Fact("Stops, planned too", whole.stop_frequency * HOURS_PER_YEAR, "number", "a year"),
            Fact("Mean up time", whole.mean_up_time, "time"),
            Fact("Mean down time", whole.mean_down_time, "time"),
            Fact("MTTR", whole.restoration_time, "time", note="after a failure"),
        ]
    facts.append(Fact("Mean time to first failure", first, "time", note=origin))
    return [fact for fact in facts if fact.value is not None and fact.value == fact.value]


def _states(solved: SolvedGraph | SolvedParts) -> Table:
    joint = isinstance(solved, SolvedParts)
    columns = [
        Column("State"),
        Column("Up", "flag"),
        Column("Kind"),
        Column("Share of time", "probability", key="share"),
        Column("Time a year", "time"),
        Column("Mean stay", "time", key="mean_sojourn", blank="for ever"),
        Column("Stays a year", "number"),
        Column("Share of stays", "probability", key="visit_share", detail=True),
        Column("Until up again", "time", key="restoration_time"),
    ]
    rows: list[list[Cell]] = [
        [
            *(state.name, state.up, state.kind, state.share, state.share * HOURS_PER_YEAR),
            *map(finite, (state.mean_sojourn, state.frequency * HOURS_PER_YEAR, state.visit_share)),
            "maybe never" if state.restoration_time == math.inf else finite(state.restoration_time),
        ]
        for state in solved.states
    ]
    return Table("States", columns, rows, "states", detail=joint)


def _moves(solved: SolvedGraph) -> Iterator[Table]:
    if solved.chain.nnz <= MOST_MOVES:
        columns = [
            Column("From"),
            Column("To"),
            Column("Probability", "probability"),
            Column("Times a year", "number"),
        ]
        rows: list[list[Cell]] = [
            [move.from_, move.to, move.probability, move.frequency * HOURS_PER_YEAR] for move in solved.moves
        ]
        yield Table(
            "The embedded chain", columns, rows, "embedded_chain", "Where each stay ends.", folded=True
        )


def _best_time(time: float) -> Cell:
    return "never" if time == math.inf else finite(time)


def _outcomes(
    rows: Sequence[GraphStrategy] | Sequence[Setting], currency: str
) -> tuple[list[Column], list[list[Cell]]]:
    costly, noted = any(row.cost_rate > 0 for row in rows), any(row.note for row in rows)
    columns = [Column("Availability", "share"), Column("Downtime", "time", "a year")]
    columns += [
        Column("Cost", "money", f"{currency} a year".lstrip(), detail=not costly),
        *[Column("Note")] * noted,
    ]
    cells: list[list[Cell]] = []
    for row in rows:
        figures = row.availability, row.unavailability * HOURS_PER_YEAR, row.cost_rate * HOURS_PER_YEAR
        cells.append([*map(finite, figures), *[row.note or None] * noted])
    return columns, cells


def _strategies(solved: SolvedGraph) -> Iterator[Table]:
    if solved.strategy_count == 1:
        return
    if not solved.all_listed:
        rows: list[list[Cell]] = [[state, own] for state, own in solved.best.variants.items()]
        yield Table("The best strategy", [Column("State"), Column("Variant")], rows, "strategy")
        return
    outcomes, cells = _outcomes(solved.strategies, solved.model.file.currency)
    choosing = [
        name for name, count in zip(solved.model.names, solved.model.graph.variants, strict=True) if count > 1
    ]
    columns = [Column("Rank", "count"), *(Column(state, key=f"variant of {state}") for state in choosing)]
    columns += [Column(name, "time", key=f"best {name}") for name in solved.model.free]
    rows = [
        [
            None if one.note else rank,
            *(one.variants[state] for state in choosing),
            *(None if one.note else _best_time(time) for time in one.times.tolist()),
            *own,
        ]
        for rank, (one, own) in enumerate(zip(solved.strategies, cells, strict=True), 1)
    ]
    yield Table(f"Strategies, the best for {solved.optimise} first", columns + outcomes, rows, "strategies")


def _components(solved: SolvedParts) -> Table:
    choices = [
        ", ".join(
            [part.best.name] * bool(part.best.variants)
            + [
                f"{name}: {'never' if time == math.inf else phrases.span(time)}"
                for name, time in part.times_of(part.best).items()
                if not math.isnan(time)
            ]
        )
        for part in solved.parts
    ]
    columns = [
        Column("Component"),
        Column("Quantity", "count"),
        Column("Availability", "share"),
        Column("Stops a year", "number"),
        Column("Downtime caused", "time", "a year"),
        Column("Chosen", detail=not any(choices)),
    ]
    listed = zip(solved.model.file.components, solved.parts, solved.gains, choices, strict=True)
    rows: list[list[Cell]] = [
        [
            row.name,
            row.quantity,
            part.run.availability,
            part.run.failure_frequency * HOURS_PER_YEAR,
            gain * HOURS_PER_YEAR,
            chosen or None,
        ]
        for row, part, gain, chosen in listed
    ]
    note = "Availability and stops are of one. Downtime caused is what would go if they were never down."
    return Table("Components", columns, rows, "components", note)


def _course(solved: SolvedGraph | SolvedParts, course: OverTime) -> Iterator[Block]:
    start = f' from "{solved.model.names[solved.origin]}"' if isinstance(solved, SolvedGraph) else ""
    yield Heading(f"Over time{start}")
    known = not all(math.isnan(moment.reliability) for moment in course.moments)
    columns = [
        Column("Time", "time"),
        Column("Availability", "probability"),
        Column("Unavailability", "probability"),
        Column("Mean availability", "probability"),
        Column("Reliability", "probability", detail=not known),
    ]
    rows: list[list[Cell]] = [
        [m.time, m.availability, m.unavailability, m.mean_availability, finite(m.reliability)]
        for m in course.moments
    ]
    note = "The mean is over the time from 0." + " Reliability is the chance of no failure yet." * known
    yield Table("Availability", columns, rows, "over_time", note)
    if isinstance(solved, SolvedParts) and not solved.lists_joint_states:
        return
    names = [state.name for state in solved.states]
    if len(names) <= _MOST_ON_SCREEN or len(course.moments) > _MOST_COLUMNS:
        columns = [Column("Time", "time"), *(Column(name, "probability", key=f"in {name}") for name in names)]
        rows = [[moment.time, *moment.probabilities.values()] for moment in course.moments]
    else:
        columns = [Column("State"), *(Column(f"At {m.time:.12g} h", "probability") for m in course.moments)]
        rows = [[name, *(m.probabilities[name] for m in course.moments)] for name in names]
    yield Table("State probabilities", columns, rows, "probabilities", detail=isinstance(solved, SolvedParts))
    if course.terms:
        yield Text("Availability at t hours:", "note")
        yield Text(_formula(course.terms, course.up), "code")


def _formula(terms: Sequence[Term], up: BoolArray) -> str:
    lines = [f"A(t) = {terms[0].cosine @ up:.10g}"]
    for term in terms[1:]:
        for name, weights in (("cos", term.cosine), ("sin", term.sine)):
            # The down states' terms are the small ones, and cancel no digits.
            weight = -float(weights @ ~up)
            if abs(weight) > 1e-11 * np.abs(weights[~up]).max(initial=0.0):
                power = {0: "", 1: " t"}.get(term.power, f" t^{term.power}")
                swing = f" {name}({term.frequency:.6g} t)" if term.frequency else ""
                sign = "-" if weight < 0 else "+"
                lines.append(f"     {sign} {abs(weight):.6g}{power} exp(-{term.decay:.6g} t){swing}")
    return "\n".join(lines)


def _sweep(result: ModelResult) -> Table:
    settings, model = result.settings, result.solved.model
    times = list(dict.fromkeys(name for setting in settings for name in setting.times))
    states = list(dict.fromkeys(state for setting in settings for state in setting.variants))[:_MOST_COLUMNS]
    columns = [
        Column(name, charts.kind_of(model.measures[name]), key=f"swept {name}") for name in settings[0].values
    ]
    columns += [Column(f"Best {name}", "time", key=f"best {name}") for name in times]
    columns += [
        Column(state, key=f"variant of {state}", detail=len(states) > _MOST_ON_SCREEN) for state in states
    ]
    outcomes, cells = _outcomes(settings, model.file.currency)
    rows = [
        [
            *setting.values.values(),
            *(_best_time(setting.times.get(name, math.nan)) for name in times),
            *(setting.variants.get(state) for state in states),
            *own,
        ]
        for setting, own in zip(settings, cells, strict=True)
    ]
    note = f"Each row is the best for {result.solved.optimise} at its figures." if times or states else ""
    return Table(f"By {' and '.join(settings[0].values)}", columns + outcomes, rows, "sweep", note)
