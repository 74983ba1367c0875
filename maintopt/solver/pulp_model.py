"""A program as a model of PuLP 3.3 or 4, to solve or to write out."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from maintopt.arrays import IntArray
from maintopt.solver.program import Program
from maintopt.solver.scaling import Scaled, scale

if TYPE_CHECKING:
    from pulp import LpAffineExpression, LpProblem, LpVariable

_BETWEEN_LOOKS = 500  # variables or rows


def build(
    program: Scaled, look: Callable[[], None], columns: Sequence[str] = (), rows: Sequence[str] = ()
) -> tuple[LpProblem, IntArray]:
    """The model, and the program's row behind each of its constraints. `look` may raise, to stop the work."""
    import pulp

    model, variables = pulp.LpProblem("maintopt", pulp.LpMinimize), []
    each = zip(program.lower.tolist(), program.upper.tolist(), program.integer.tolist(), strict=True)
    for index, (lower, upper, integer) in enumerate(each):
        if index % _BETWEEN_LOOKS == 0:
            look()
        name = columns[index] if columns else f"x{index:09}"  # PuLP 3.3 orders the columns by name
        category = pulp.LpInteger if integer else pulp.LpContinuous
        variables.append(model.add_variable(name, _finite(lower), _finite(upper), category))
    model += _sum(variables, program.objective.tolist()) + program.offset, "objective"

    starts, used = program.matrix.indptr.tolist(), program.matrix.indices.tolist()
    coefficients, source_rows = program.matrix.data.tolist(), []
    bounds = zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for row, (lower, upper) in enumerate(bounds):
        span = slice(starts[row], starts[row + 1])
        if row % _BETWEEN_LOOKS == 0 or span.stop - span.start > _BETWEEN_LOOKS:
            look()
        if span.start == span.stop:
            continue
        total = _sum([variables[column] for column in used[span]], coefficients[span])
        if lower == upper:
            constraints = [total == upper]
        else:  # PuLP has no row with two bounds
            constraints = [total >= lower] if math.isfinite(lower) else []
            constraints += [total <= upper] if math.isfinite(upper) else []
        for side, constraint in enumerate(constraints):
            model += constraint, (rows[row] if rows else f"r{row}") + "_most" * side
            source_rows.append(row)
    return model, np.array(source_rows, dtype=np.int64)


def model_text(
    program: Program, suffix: str, columns: Sequence[str], rows: Sequence[str], comments: Sequence[str]
) -> str:
    """As an .lp or .mps file, in the program's own units. PuLP would not write an offset."""
    assert not program.offset
    model, _ = build(scale(program, keep_units=True), lambda: None, columns, rows)
    write, mark = (model.writeLP, "\\") if suffix == ".lp" else (model.writeMPS, "*")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"model{suffix}"
        write(str(path))
        return "".join(f"{mark} {line}\n" for line in comments) + path.read_text(encoding="ascii")


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None


def _sum(variables: list[LpVariable], coefficients: list[float]) -> LpAffineExpression:
    import pulp

    terms = list(zip(variables, coefficients, strict=True))
    return getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)(terms)  # PuLP 4, or 3.3
