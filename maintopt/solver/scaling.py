"""Puts a program in the range of numbers where the solver's absolute tolerances are harmless."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from maintopt.arrays import BoolArray, FloatArray
from maintopt.solver.program import Program

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ROUNDING = 1e-9  # the share by which a row of integer variables may pass its bound
CONTINUOUS_SLACK = 2e-6  # the same for a row whose values are only as exact as the solver made them


@dataclass(frozen=True)
class Scaled:
    """A program with every array at full length, and its rows and objective divided by their units."""

    objective: FloatArray
    offset: float
    matrix: csr_array
    row_lower: FloatArray
    row_upper: FloatArray
    lower: FloatArray
    upper: FloatArray
    integer: BoolArray
    objective_unit: float
    row_unit: FloatArray

    def tidy(self, values: FloatArray) -> FloatArray:
        """The values within their bounds, and whole where they must be."""
        return np.clip(np.where(self.integer, np.rint(values), values), self.lower, self.upper) + 0.0

    def excess(self, values: FloatArray) -> FloatArray:
        """By row: how far above (positive) or below its bounds it is, or 0 where it holds."""
        size = abs(self.matrix)
        activity, terms = self.matrix @ values, size @ np.abs(values)
        continuous = size @ (~self.integer).astype(float) > 0
        allowed = np.where(continuous, CONTINUOUS_SLACK * (1 + terms), ROUNDING * terms)
        excess = activity - np.clip(activity, self.row_lower, self.row_upper)
        return np.where(np.abs(excess) <= allowed, 0.0, excess)

    def accepts(self, values: FloatArray) -> bool:
        return bool(np.isfinite(values).all() and not self.excess(values).any())

    def worth(self, values: FloatArray) -> float:
        """The objective in the caller's unit."""
        return float(self.objective @ values + self.offset) * self.objective_unit


def scale(program: Program, *, keep_units: bool = False) -> Scaled:
    from scipy.sparse import csr_array

    objective = np.asarray(program.objective, dtype=float)
    matrix = csr_array(program.matrix, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    rows, columns = matrix.shape
    if objective.shape != (columns,):
        raise ValueError(f"The matrix has {columns} columns and the objective {objective.size}.")
    row_lower, row_upper = _full(program.row_lower, rows), _full(program.row_upper, rows)
    lower, upper = _full(program.lower, columns), _full(program.upper, columns)
    bounds = np.concatenate([row_lower, row_upper, lower, upper])
    if np.isnan(bounds).any() or not (np.isfinite(objective).all() and np.isfinite(matrix.data).all()):
        raise ValueError("A program's coefficients must be finite, and its bounds must be numbers.")

    integer = np.broadcast_to(np.asarray(program.integer, dtype=bool), columns)
    unit, row_unit = _objective_unit(objective), _row_units(matrix, row_lower, row_upper)
    if keep_units:
        unit, row_unit = 1.0, np.ones(rows)
    matrix.data /= np.repeat(row_unit, np.diff(matrix.indptr))
    return Scaled(
        objective=objective / unit,
        offset=program.offset / unit,
        matrix=matrix,
        row_lower=row_lower / row_unit,
        row_upper=row_upper / row_unit,
        lower=np.where(integer, np.ceil(lower - ROUNDING), lower),
        upper=np.where(integer, np.floor(upper + ROUNDING), upper),
        integer=integer,
        objective_unit=unit,
        row_unit=row_unit,
    )


def _full(value: FloatArray | float, length: int) -> FloatArray:
    return np.broadcast_to(np.asarray(value, dtype=float), length)


def _power_of_two(size: FloatArray) -> FloatArray:
    """Dividing by a power of two loses no digit."""
    return np.exp2(np.floor(np.log2(size)))


def _objective_unit(objective: FloatArray) -> float:
    """Makes the usual coefficient about 100, as long as the largest stays under about 1e9."""
    size = np.abs(objective[objective != 0])
    if not size.size:
        return 1.0
    return float(_power_of_two(np.maximum(np.median(size) / 128, size.max() / 2**30)))


def _row_units(matrix: csr_array, row_lower: FloatArray, row_upper: FloatArray) -> FloatArray:
    """The smaller of a row's largest coefficient and its bound, as long as no coefficient passes 1e6."""
    largest = np.ones(matrix.shape[0])
    filled = np.diff(matrix.indptr) > 0
    largest[filled] = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1][filled])
    bounds = np.abs([row_lower, row_upper])
    bound = np.where(bounds > 0, bounds, np.inf).min(axis=0)
    return _power_of_two(np.clip(bound, largest / 2**20, largest))
