"""A small Markov chain's course as exponential terms: Sylvester's formula, by contour integrals."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph

from maintopt.arrays import FloatArray
from maintopt.markov import chain
from maintopt.markov.transient.course import Kolmogorov

MOST_STATES = 12


@dataclass(frozen=True)
class Term:
    """t^power exp(-decay t) (cosine cos(frequency t) + sine sin(frequency t)), for each state."""

    decay: float
    frequency: float
    power: int
    cosine: FloatArray
    sine: FloatArray

    def at(self, times: FloatArray) -> FloatArray:
        t = times[:, None]
        swing = self.cosine * np.cos(self.frequency * t) + self.sine * np.sin(self.frequency * t)
        return t**self.power * np.exp(-self.decay * t) * swing


def exponential_terms(markov: Kolmogorov) -> list[Term] | None:
    """The constant first, then the slowest decay. None for a large chain, or if rounding spoils the terms."""
    matrix = chain.moves(markov.rates)
    if matrix.shape[0] > MOST_STATES:
        return None
    generator = matrix.toarray() - np.diag(chain.outflow(matrix))
    roots = np.linalg.eigvals(generator).astype(np.complex128)
    roots = roots[np.argsort(np.abs(roots))][len(chain.closed_classes(matrix)) :]
    constant = Term(0.0, 0.0, 0, markov.limit, np.zeros(len(generator)))
    if not len(roots):
        return [constant]
    if roots.real.max() >= 0:
        return None
    times = np.append(0.0, np.outer(-1 / roots.real, [0.1, 0.5, 1, 3, 10]))
    true = markov.course(times).point
    # Rounding splits a repeated root into near ones, so try ever wider ideas of "the same".
    for closeness in (1e-7, 1e-4, 1e-2, 1e-1):
        terms = [constant, *_residues(generator, markov.start, roots, closeness)]
        parts = np.array([term.at(times) for term in terms])
        if np.abs(parts.sum(axis=0) - true).max() < 1e-9 and np.abs(parts).max() < 1e5:
            sizes = np.abs(parts).max(axis=1)
            needed = (sizes > 1e-11 * sizes.max(axis=0) + 1e-300).any(axis=1) & (sizes.max(axis=1) > 1e-15)
            kept = [term for term, keep in zip(terms[1:], needed[1:], strict=True) if keep]
            return [constant, *sorted(kept, key=lambda term: (term.decay, term.power))]
    return None


def _residues(
    generator: FloatArray, start: int, roots: NDArray[np.complex128], closeness: float
) -> list[Term]:
    """Integrate the resolvent round each root. Unlike eigenvectors, this serves repeated roots too."""
    near = np.abs(roots[:, None] - roots) <= closeness * np.abs(roots)
    count, cluster = csgraph.connected_components(near, directed=False)
    unit, terms = np.eye(len(generator)), []
    for own in (cluster == index for index in range(count)):
        centre = roots[own].mean()
        real = abs(centre.imag) <= 1e-9 * abs(centre)
        if centre.imag < 0 and not real:
            continue
        circle = (
            np.abs(np.append(roots[~own], 0) - centre).min()
            / 2
            * np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)
        )
        systems = (centre + circle)[:, None, None] * unit - generator.T
        rows = np.linalg.solve(systems, unit[None, :, [start]])[..., 0]
        for power in range(own.sum()):
            weight = (1 if real else 2) * circle ** (power + 1) @ rows / (64 * math.factorial(power))
            swing = 0.0 if real else 1.0
            terms.append(
                Term(-centre.real, swing * abs(centre.imag), power, weight.real, 0.0 - swing * weight.imag)
            )
    return terms
