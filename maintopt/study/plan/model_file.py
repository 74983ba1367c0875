"""A plan's integer program as a file, for people and for other solvers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from maintopt.errors import some_of
from maintopt.fleet.assign import whole_program
from maintopt.fleet.core import undominated
from maintopt.fleet.relaxation import Relaxation
from maintopt.solver import Program
from maintopt.solver.pulp_model import model_text
from maintopt.study.plan.solving import Solved
from maintopt.study.plan.steps import seconds_for

_UNITS = {"downtime": "weighted hours a year", "cost": "money a year", "restoration_time": "hours"}
_MILLION = 1e6  # a limit on unavailability would fall under a solver's tolerance


def model_file(parts: Sequence[Solved], suffix: str) -> bytes | None:
    """`parts` were solved apart, and stand side by side. None where some asset has no option at all."""
    if any(part.options is None for part in parts):
        return None
    programs, columns, rows = [], [], []
    for number, part in enumerate(parts, 1):
        program, own_columns, own_rows = _described(part)
        step = f"step {number}: " if len(parts) > 1 else ""
        programs.append(program)
        columns += [step + text for text in own_columns]
        rows += [step + text for text in own_rows]

    if offset := sum(each.offset for each in programs):  # changes of strategy that cannot be avoided
        one = np.ones(1)
        programs.append(Program(offset * one, one[None], one, one, upper=one, integer=one < 0))
        columns, rows = [*columns, "constant"], [*rows, "constant"]
    objective, row_lower, row_upper, upper, integer = (
        np.concatenate([vars(each)[name] for each in programs])
        for name in ("objective", "row_lower", "row_upper", "upper", "integer")
    )
    matrix = sparse.block_diag([each.matrix for each in programs], format="csr")
    whole = Program(objective, matrix, row_lower, row_upper, upper=upper, integer=integer)
    names, aim = list(_names("x", columns)), parts[0].menu.case.file.plan.objective
    comments = [
        f"The objective is {aim}, in {_UNITS[aim]}, summed over the steps.",
        "An option's variable counts the assets that take it.",
        *(f"{name}: {' '.join(text.split())[:160]}" for name, text in zip(names, columns, strict=True)),
    ]
    return model_text(whole, suffix, names, list(_names("r", rows)), comments).encode()


def _described(solved: Solved) -> tuple[Program, list[str], list[str]]:
    menu, options = solved.menu, solved.options
    assert options is not None
    problem, assets = options.problem, menu.case.file.assets
    listed = np.arange(len(problem.asset))
    if menu.joint:  # of the many intervals tried, those go that another beats in every figure
        listed = np.union1d(
            undominated(Relaxation(problem), listed),
            np.flatnonzero([] if solved.taken is None else solved.taken),
        )
    core = whole_program(problem, solved.taken, listed, seconds_for(menu.case))
    steps = [f" in step {unit.step}" * (len(menu.steps) > 1) for unit in menu.catalogue.units]
    owners = [
        some_of((assets[member].id for member in members), 2) + steps[unit]
        for members, unit in zip(menu.owners.members, menu.owners.unit, strict=True)
    ]
    columns = [
        ", ".join(filter(None, [owners[owner], *row.label, f"{row.interval:.6g} h" if row.interval else ""]))
        for owner, row in zip(
            problem.asset[core.options], menu.rows_of(options.point[core.options]), strict=True
        )
    ]
    program = core.program
    columns += [
        "shared strategy" if whole else "change" for whole in np.asarray(program.integer)[len(columns) :]
    ]
    shares = np.flatnonzero([limit.kind == "share" for limit in menu.limits])
    rows = [limit.name + " in millionths down" * (limit.kind == "share") for limit in menu.limits]
    rows += ["group"] * (core.shared_rows - len(rows)) + [f"one option for {owner}" for owner in owners]
    rows += ["link"] * (program.matrix.shape[0] - len(rows))
    factor = np.ones(len(rows))
    factor[shares] = _MILLION
    scaled = {"matrix": sparse.diags_array(factor) @ program.matrix, "row_upper": factor * program.row_upper}
    return Program(**vars(program) | scaled), columns, rows


def _names(letter: str, texts: Sequence[str]) -> Iterator[str]:
    """Led by an index, since users' names collide once they are cut down to what the formats allow."""
    for index, text in enumerate(texts, 1):
        words = "_".join(re.findall("[A-Za-z0-9]+", text))
        yield f"{letter}{index:0{len(str(len(texts)))}}_{words}"[:80]
