"""A model as Mermaid or DOT text. Nodes go by number, so that a name is only ever a label."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from maintopt import phrases
from maintopt.case.graph.components import Composition
from maintopt.case.graph.file import StateGraph
from maintopt.case.graph.schema import Law, Transition

_UP, _DOWN, _GROUP = "#d9ead3", "#f4cccc", "#eeeeee"


@dataclass(frozen=True)
class _Drawing:
    nodes: list[tuple[str, str]]  # label, colour
    edges: list[tuple[int, int, str]]
    start: int | None = None


def _figure(value: float | str, unit: str = "") -> str:
    return value if isinstance(value, str) else f"{phrases.number(value, 6)}{unit}"


def _timing(row: Transition) -> str:
    if row.after is None:
        return f"rate {_figure(row.rate or 0.0, '/h')}"
    if not isinstance(row.after, Law):
        return f"after {_figure(row.after, ' h')}"
    law = row.after
    figures = {"shape": law.shape, "scale": law.scale, "mean": law.mean or law.mean_life}
    given = (f"{key} {_figure(value, ' h' * (key != 'shape'))}" for key, value in figures.items() if value)
    return f"{law.law or ('weibull' if law.shape else 'exponential')}, {', '.join(given)}"


def _label(row: Transition) -> str:
    chance = row.probability
    share = "" if chance is None else f"{chance if isinstance(chance, str) else phrases.share(chance)}, "
    return f"{f'{row.variant}: ' if row.variant else ''}{share}{_timing(row)}"


def _states(model: StateGraph) -> _Drawing:
    number = {name: index for index, name in enumerate(model.names)}
    return _Drawing(
        [(state.name, _UP if state.up else _DOWN) for state in model.states],
        [(number[row.from_], number[row.to], _label(row)) for row in model.file.transitions],
        model.graph.start,
    )


def _rule(model: Composition) -> _Drawing:
    """The components, with arrows to the groups that they serve."""
    rows, kind = model.file.components, model.kind.tolist()
    nodes = [(f"{row.quantity} x " * (row.quantity > 1) + row.name, _UP) for row in rows]
    names, edges = [*(group.name for group in model.file.groups), model.file.name or "the whole"], []
    for name, gate in zip(names, model.gates, strict=True):
        members = [
            *dict.fromkeys(kind[unit] for unit in gate.components),
            *(len(rows) + g for g in gate.gates),
        ]
        edges += [(member, len(nodes), "") for member in members]
        nodes.append((f"{name}: {gate.needed} of {len(gate.components) + len(gate.gates)}", _GROUP))
    return _Drawing(nodes, edges)


def _drawing(model: StateGraph | Composition) -> _Drawing:
    return _states(model) if isinstance(model, StateGraph) else _rule(model)


def mermaid(model: StateGraph | Composition) -> str:
    def quote(text: str) -> str:
        plain = (c if c.isalnum() or c in " .,-/" else f"#{ord(c)};" for c in " ".join(text.split()))
        return '"' + "".join(plain).replace("#58; ", ": ").replace("#37;,", "%,") + '"'

    drawing = _drawing(model)
    lines = [f"s{index}({quote(label)})" for index, (label, _) in enumerate(drawing.nodes)]
    lines += [] if drawing.start is None else [f'start((" ")) --> s{drawing.start}']
    lines += [f"s{a} -->{f'|{quote(label)}|' if label else ''} s{b}" for a, b, label in drawing.edges]
    lines += [f"style s{index} fill:{colour},color:#000" for index, (_, colour) in enumerate(drawing.nodes)]
    return "flowchart LR\n" + "".join(f"    {line}\n" for line in lines)


def dot(model: StateGraph | Composition) -> str:
    def quote(text: str) -> str:
        plain = "".join(c if c.isprintable() else " " for c in text)
        return '"' + plain.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'

    drawing = _drawing(model)
    lines = ["rankdir=LR", 'node [shape=box, style="rounded,filled"]']
    lines += [
        f's{i} [label={quote(label)}, fillcolor="{colour}"]'
        for i, (label, colour) in enumerate(drawing.nodes)
    ]
    lines += [] if drawing.start is None else ["start [shape=point]", f"start -> s{drawing.start}"]
    lines += [f"s{a} -> s{b} [label={quote(label)}]" for a, b, label in drawing.edges]
    return "digraph model {\n" + "".join(f"    {line};\n" for line in lines) + "}\n"


DIAGRAMS: dict[str, Callable[[StateGraph | Composition], str]] = {"mermaid": mermaid, "dot": dot}
