"""A model made of independent components: their graphs, and the rule for when the whole is up."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from maintopt.advice import Study
from maintopt.arrays import IntArray
from maintopt.case.graph.file import StateGraph, load_graph, quoted
from maintopt.case.graph.schema import Component, ComponentGroup, GraphFile, Reader
from maintopt.errors import InputError, Problem, Problems, suggest
from maintopt.markov.composition import Gate
from maintopt.tabular.read.loading import Loaded

MOST_COMPONENTS = 1000  # counting each of a quantity


@dataclass(frozen=True, eq=False)
class Composition:
    loaded: Loaded[GraphFile]
    graphs: tuple[StateGraph, ...]  # one for each row of components
    gates: tuple[Gate, ...]
    warnings: tuple[Problem, ...]

    @property
    def file(self) -> GraphFile:
        return self.loaded.value

    @property
    def parts(self) -> list[tuple[Component, StateGraph]]:
        return list(zip(self.file.components, self.graphs, strict=True))

    @property
    def inputs(self) -> tuple[Path, ...]:
        return tuple(
            dict.fromkeys([*self.loaded.inputs, *(p for graph in self.graphs for p in graph.inputs)])
        )

    @property
    def kind(self) -> IntArray:
        """The row of each single component."""
        return np.repeat(np.arange(len(self.graphs)), [row.quantity for row in self.file.components])

    @property
    def measures(self) -> dict[str, Reader]:
        """A component's parameter goes by component.parameter."""
        return {
            f"{row.name}.{name}": read for row, graph in self.parts for name, read in graph.measures.items()
        }

    def with_values(self, values: Mapping[str, float | str]) -> Composition:
        graphs = []
        for row, graph in self.parts:
            own = {name: values[key] for name in graph.measures if (key := f"{row.name}.{name}") in values}
            graphs.append(graph.with_values(own) if own else graph)
        return replace(self, graphs=tuple(graphs))


def build_composition(loaded: Loaded[GraphFile], problems: Problems) -> Composition:
    file = loaded.value
    for key in ("states", "transitions", "variants", "parameters", "start"):
        if getattr(file, key):
            problems.error(
                f"A model made of components has no {key} of its own. Move that into a component's file.",
                file.place(key),
            )
    if (count := sum(row.quantity for row in file.components)) > MOST_COMPONENTS:
        problems.error(
            f"There are {count:,} components, and the limit is {MOST_COMPONENTS:,}. Use {Study('system')}.",
            file.place("components"),
        )
    problems.raise_errors()
    read: dict[str, StateGraph] = {}
    for row in file.components:
        try:
            if row.model not in read:
                read[row.model] = load_graph(
                    loaded.resolve(row.model, row.place("model")), within=loaded.within
                )
        except InputError as error:
            problems.errors += error.problems
    gates = _gates(file, problems)
    problems.raise_errors()
    warnings = [*loaded.warnings, *problems.warnings, *(w for graph in read.values() for w in graph.warnings)]
    return Composition(loaded, tuple(read[row.model] for row in file.components), gates, tuple(warnings))


def _gates(file: GraphFile, problems: Problems) -> tuple[Gate, ...]:
    members: dict[str, tuple[tuple[int, ...], tuple[int, ...]]] = {}  # by name: its components, and its gate
    gates: list[Gate] = []

    def gate(names: tuple[str, ...], needed: int | None) -> Gate:
        units, inner = (
            tuple(i for name in names if name in members for i in members[name][k]) for k in (0, 1)
        )
        return Gate(needed or len(units) + len(inner), units, inner)

    count = 0
    rows: list[Component | ComponentGroup] = [*file.components, *file.groups]
    for row in rows:
        if row.name in members:
            problems.error(f'Two components or groups are named "{row.name}". Rename one.', row.place("name"))
        if isinstance(row, Component):
            members[row.name] = tuple(range(count, count + row.quantity)), ()
            count += row.quantity
        else:
            gates.append(gate(row.of, row.needed))
            _check_group(row, gates[-1], list(members), problems)
            members[row.name] = (), (len(gates) - 1,)
    if file.up_when is None:
        grouped = {name for group in file.groups for name in group.of}
        return (*gates, gate(tuple(name for name in members if name not in grouped), None))
    if file.up_when not in members:
        nearest = suggest(file.up_when, members)
        problems.error(f'There is no component or group "{file.up_when}". {nearest}', file.place("up_when"))
    counted = {file.up_when}
    for group in reversed(file.groups):
        counted.update(group.of if group.name in counted else ())
    if idle := [row for row in file.components if row.name not in counted]:
        problems.warn(
            f'"{file.up_when}" does not depend on {quoted(row.name for row in idle)}, '
            "so only their cost counts.",
            idle[0].place(),
        )
    return (*gates, gate((file.up_when,), None))


def _check_group(group: ComponentGroup, gate: Gate, known: list[str], problems: Problems) -> None:
    unknown = [name for name in group.of if name not in known]
    for name in unknown:
        problems.error(
            f'Group "{group.name}" names "{name}", which is no component and no group above it. '
            f"{suggest(name, known)}",
            group.place("of"),
        )
    size = len(gate.components) + len(gate.gates)
    if not group.of or len(set(group.of)) < len(group.of):
        problems.error(
            f'Group "{group.name}" must name each of its members once. For several alike, give a quantity.',
            group.place("of"),
        )
    elif gate.needed > size and not unknown:
        problems.error(
            f'Group "{group.name}" needs {gate.needed} members up, but has {size}. '
            "Lower needed, or add members.",
            group.place("needed"),
        )
