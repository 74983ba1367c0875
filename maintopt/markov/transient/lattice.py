"""The Markov renewal equations (Çinlar, 1969) on a lattice of times, solved by the fast Fourier transform.

Every stay's law is moved onto the lattice with its mass and its mean intact. So the long run is exact at any
step, stays far shorter than the step do no harm, and the error falls with the square of the step.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft, sparse
from scipy.sparse import linalg

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.markov.chain import Sparse
from maintopt.markov.transient.atoms import Atoms, Branch

_MOST_DENSE = 40  # states
_MOST_TERMS = 160
_NOISE = 1e-10  # of a state's largest value: what rounding in the transform may leave in place of 0
_WRAP = 1e-12  # what damping leaves of the values that the transform wraps round


@dataclass(frozen=True)
class Lattice:
    """The chance of being in a stay that did not begin at a followed atom."""

    step: float
    point: FloatArray  # states x nodes
    blur: float  # the variance that the lattice has added to the clock by its end
    spread: float  # the variance that the laws themselves have added

    def at(self, times: FloatArray) -> FloatArray:
        """(2 x times x states): the chance and its integral over time, by cubic interpolation."""
        total = self.step * (np.cumsum(self.point, axis=1) - self.point / 2)
        nodes = times / self.step
        first = np.clip(np.floor(nodes).astype(np.int64) - 1, 0, self.point.shape[1] - 4)
        found = np.zeros((2, len(times), len(self.point)))
        for k in range(4):
            weight = np.prod([(nodes - first - j) / (k - j) for j in range(4) if j != k], axis=0)
            found += weight[:, None] * np.stack([self.point[:, first + k].T, total[:, first + k].T])
        return found


def _place(rows: IntArray, nodes: FloatArray, mass: FloatArray, into: FloatArray) -> None:
    """Share each mass between the two nodes around it."""
    below = np.floor(np.minimum(nodes, into.shape[1])).astype(np.int64)
    for node, share in ((below, 1 - (nodes - below)), (below + 1, nodes - below)):
        inside = node < into.shape[1]
        np.add.at(into, (rows[inside], node[inside]), (mass * share)[inside])


def _random_exits(branch: Branch, step: float, count: int) -> FloatArray:
    """The lattice law (clocks x nodes) of each random exit."""
    cells = int(min(count, branch.longest / step + 2))
    outcome = branch.risks.until(np.minimum(step * np.arange(cells + 1), branch.cut))
    mass = np.diff(outcome.incidence)
    onward = np.diff(outcome.moment) / step - np.arange(cells) * mass
    laws = np.zeros((len(mass), count + 1))
    laws[:, :cells] += mass - onward
    laws[:, 1 : cells + 1] += onward
    return branch.weight * laws[:, :count]


def _solve(pairs: IntArray, kernel: NDArray[np.complex128], given: NDArray[np.complex128]) -> None:
    """Replace `given` (states x frequencies) by x, where x = given + x kernel."""
    size, count = given.shape
    chunk = max(1, 200_000 // (size**2 if size <= _MOST_DENSE else len(pairs) + size))
    for first in range(0, count, chunk):
        part = slice(first, first + chunk)
        values, right = kernel[:, part].T, given[:, part].T
        if size <= _MOST_DENSE:
            systems = np.tile(np.eye(size, dtype=np.complex128), (len(right), 1, 1))
            systems[:, pairs[:, 1], pairs[:, 0]] -= values
            given[:, part] = np.linalg.solve(systems, right[..., None])[..., 0].T
        else:
            offset = size * np.arange(len(right))[:, None]
            places = ((offset + pairs[:, 1]).ravel(), (offset + pairs[:, 0]).ravel())
            blocks = sparse.csc_array((values.ravel(), places), (right.size, right.size))
            system = sparse.eye_array(right.size, format="csc") - blocks
            given[:, part] = linalg.splu(system).solve(right.ravel()).reshape(right.shape).T
        progress.advance("Solving the renewal equations", first / count)


def _sum_series(
    pairs: IntArray, arriving: Sparse, kernel: NDArray[np.complex128], given: NDArray[np.complex128]
) -> IntArray:
    """As `_solve`, by adding move after move, which is quick wherever random stays damp the frequency.

    Gives the frequencies that it has left as they were.
    """
    left = []
    for part in np.array_split(np.arange(given.shape[1]), 1 + kernel.size // 100_000):
        own, total = kernel[:, part], given[:, part]
        term = total.copy()
        for _ in range(_MOST_TERMS // 8):
            for _ in range(8):
                term = arriving @ (term[pairs[:, 0]] * own)
                total += term
            going = np.abs(term).max(axis=0) > 1e-16 * np.abs(total).max(axis=0)
            if not going.all():
                given[:, part[~going]] = total[:, ~going]
                part, own, term, total = part[going], own[:, going], term[:, going], total[:, going]
            if not len(part):
                break
        left.append(part)
        progress.advance("Solving the renewal equations")
    return np.concatenate(left)


def pairs_of(branches: list[Branch]) -> dict[tuple[int, int], int]:
    """A number for each pair of states that an exit joins."""
    joined = (
        (b.state, int(target))
        for b in branches
        for target in [*b.targets, *[b.cut_target] * (b.cut_mass > 0)]
    )
    return {pair: index for index, pair in enumerate(dict.fromkeys(joined))}


def solve_lattice(
    branches: list[Branch], atoms: tuple[Atoms, Atoms], size: int, step: float, count: int
) -> Lattice:
    """`atoms` are those that are followed, whose random exits start the lattice, and the light ones."""
    number = pairs_of(branches)
    pairs = np.array(list(number), dtype=np.int64).reshape(-1, 2)
    random, fixed = np.zeros((2, len(pairs), count))
    for branch in branches:
        if len(branch.targets):
            for target, law in zip(branch.targets, _random_exits(branch, step, count), strict=True):
                random[number[branch.state, target]] += law
        if branch.cut_mass > 0:
            row = np.array([number[branch.state, branch.cut_target]])
            _place(row, np.array([branch.cut / step]), np.array([branch.cut_mass]), fixed)
    followed, light = entries = np.zeros((2, size, count))
    for own, into in zip(atoms, entries, strict=True):
        _place(own.state, own.time / step, own.mass, into)

    length = fft.next_fast_len(3 * count, real=True)
    damping = _WRAP ** (np.arange(count) / length)
    leaving, arriving = (
        sparse.csr_array((np.ones(len(pairs)), (ends, np.arange(len(pairs)))), (size, len(pairs)))
        for ends in pairs.T
    )
    kernel = fft.rfft(random * damping, length)
    entering = fft.rfft(light * damping, length) + arriving @ (
        fft.rfft(followed * damping, length)[pairs[:, 0]] * kernel
    )
    kernel += fft.rfft(fixed * damping, length)
    if size <= _MOST_DENSE / 2:
        _solve(pairs, kernel, entering)
    else:
        hard = _sum_series(pairs, arriving, kernel, entering)
        rest = entering[:, hard]
        _solve(pairs, kernel[:, hard], rest)
        entering[:, hard] = rest
    # A node stands for the half step on either side of it, so half of what happens there has happened.
    ended = leaving @ (random + fixed)
    lasting = 1 - np.cumsum(ended, axis=1) + ended / 2
    lasting[:, 0] -= 0.5
    point = fft.irfft(entering * fft.rfft(lasting * damping, length), length)[:, :count] / damping
    point[np.abs(point) < _NOISE * np.abs(point).max(axis=1, keepdims=True)] = 0.0
    visits = np.maximum((fft.irfft(entering, length)[:, :count] / damping).sum(axis=1), 0.0)
    return Lattice(step, point, *_variances(branches, visits, visits[pairs[:, 0]], random, step))


def _variances(
    branches: list[Branch], visits: FloatArray, tries: FloatArray, random: FloatArray, step: float
) -> tuple[float, float]:
    nodes = np.arange(random.shape[1], dtype=np.float64)
    mass = random.sum(axis=1) + 1e-300
    mean = random @ nodes / mass
    added = np.minimum(0.25, mean)
    # One rare, very long stay does not blur all the other rounds, so it counts for part of a round at most.
    own = np.clip(random @ nodes**2 / mass - mean**2 - added, 0, (len(nodes) / (1 + visits.max())) ** 2 / 10)
    blur = float(tries @ (mass * added))
    for branch in branches:
        if branch.cut_mass > 0:
            part = branch.cut / step % 1
            blur += visits[branch.state] * branch.cut_mass * part * (1 - part)
    return blur * step**2, float(tries @ (mass * own)) * step**2
