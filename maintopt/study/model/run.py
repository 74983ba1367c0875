"""Solves a state graph, or a model made of independent components."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import cast, get_args

import numpy as np

from maintopt.advice import Setting
from maintopt.case.graph.components import Composition, build_composition
from maintopt.case.graph.file import StateGraph, build_graph, read_graph_file
from maintopt.case.graph.schema import Goal, GraphFile
from maintopt.errors import InputError, Place, Problems, suggest
from maintopt.study.model.components import SolvedParts, solve_parts
from maintopt.study.model.course import over_time
from maintopt.study.model.figures import SolvedGraph, solve_graph
from maintopt.study.model.result import ModelResult
from maintopt.study.model.sweep import Figures, figures_of, sweep_values, swept
from maintopt.tabular.formats.frames import FileSource, plain, wrong_type
from maintopt.tabular.read.loading import load_data
from maintopt.tabular.schema import cell_types

MOST_TIMES = 1000
_LATEST = 1e15  # hours


def solve_model(
    model: FileSource,
    *,
    at: Figures = (),
    start: str | None = None,
    optimise: str | None = None,
    sweep: Mapping[str, Figures] | None = None,
    full: bool = False,
) -> ModelResult:
    """The long run of a state graph under its best strategy, and on request its course over time.

    Args:
        model: A file, a folder that holds model.yaml, or a dict of what the file would hold, with tables as
            in `load_case`.
        at: Times, in hours or as text with units, at which to give the state.
        start: The first state, in place of the file's.
        optimise: availability or cost, in place of the file's.
        sweep: Figures for one or two parameters, as in `{"interval": [100, 200]}`.
        full: Solves components as one chain, which gives reliability too.
    """
    if not isinstance(sweep, Mapping | None):
        raise wrong_type(sweep, 'a dict such as {"interval": [100, 200]}', "sweep")
    times = np.array(figures_of(plain(at), cell_types.time, MOST_TIMES, Place.of_flag("at")))
    if (times > _LATEST).any():
        raise InputError(
            f"{times.max():g} h is too late. Keep to {_LATEST:g} h or less.", Place.of_flag("at")
        )
    if optimise is not None and str(optimise) not in get_args(Goal):
        raise InputError(f'"{optimise}" is no goal. Write availability or cost.', Place.of_flag("optimise"))
    read = load_model(model, start)
    goal = cast(Goal, optimise or read.file.optimise)
    values = sweep_values(read, plain(sweep or {}))
    solved: SolvedGraph | SolvedParts
    if isinstance(read, Composition):
        solved = solve_parts(read, goal, full)
    elif full:
        raise InputError(
            f"This graph has no components to put together. Leave out {Setting('full')}.",
            Place.of_flag("full"),
        )
    else:
        solved = solve_graph(read, goal)
    course = over_time(solved, times) if len(times) else None
    settings = swept(read, goal, values) if values else []
    parts = solved.parts if isinstance(solved, SolvedParts) else [solved]
    warnings = [
        *read.warnings,
        *(w for part in parts for w in part.left_out),
        *(course.warnings if course else ()),
    ]
    return ModelResult(
        solved=solved,
        course=course,
        settings=settings,
        warnings=tuple(dict.fromkeys(warnings)),
        inputs=read.inputs,
    )


def load_model(model: FileSource, start: str | None = None) -> StateGraph | Composition:
    problems = Problems()
    if isinstance(model, Mapping):
        loaded = load_data(model, GraphFile, problems=problems)
    elif isinstance(model, str | PathLike):
        loaded = read_graph_file(Path(model), problems)
    else:
        raise wrong_type(model, 'a path, or a dict such as {"states": frame, "transitions": frame}')
    file, flag = loaded.value, Place.of_flag("start")
    if file.components or "components" in {row.table for row in loaded.set_aside} | loaded.unread:
        if start is not None:
            problems.error(f"Each component starts as its own file says. Leave out {flag}.", flag)
        return build_composition(loaded, problems)
    if start is not None:
        names, start = [state.name for state in file.states], cell_types.text(str(start))
        if start in names:
            loaded = replace(loaded, value=file.model_copy(update={"start": start}))
        else:
            problems.error(f'There is no state "{start}". {suggest(start, names)}', flag)
    return build_graph(loaded, problems)
