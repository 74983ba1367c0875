"""The transition matrix between sound and failed, from one task to the next."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maintopt.arrays import FloatArray

Pair = tuple[FloatArray, FloatArray]  # sound, failed


class TransitionMatrix(NamedTuple):
    """A 2 x 2 matrix of arrays. What a row lacks of 1 is the chance of a renewal."""

    sound_sound: FloatArray
    sound_failed: FloatArray
    failed_sound: FloatArray
    failed_failed: FloatArray

    def of(self, sound: FloatArray, failed: FloatArray) -> Pair:
        return (
            sound * self.sound_sound + failed * self.failed_sound,
            sound * self.sound_failed + failed * self.failed_failed,
        )

    def then(self, later: TransitionMatrix) -> TransitionMatrix:
        return TransitionMatrix(*later.of(*self[:2]), *later.of(*self[2:]))

    def expected(self, if_sound: FloatArray, if_failed: FloatArray) -> Pair:
        """The mean of a later figure, from sound and from failed."""
        return (
            self.sound_sound * if_sound + self.sound_failed * if_failed,
            self.failed_sound * if_sound + self.failed_failed * if_failed,
        )

    def part(self, index: int | slice) -> TransitionMatrix:
        return TransitionMatrix(*(entry[index] for entry in self))


def walk(steps: TransitionMatrix, start: Pair) -> Pair:
    """The chances before each step along the first axis, and after the last."""
    count = len(steps.sound_sound)
    sound, failed = np.empty((2, count + 1, *start[0].shape))
    if count <= 8 or start[0].size >= 256:
        sound[0], failed[0] = start
        for step in range(count):
            sound[step + 1], failed[step + 1] = steps.part(step).of(sound[step], failed[step])
    else:  # few rows and many steps: take them in pairs, so that numpy does the looping
        pairs = steps.part(slice(0, count - 1, 2)).then(steps.part(slice(1, None, 2)))
        sound[::2], failed[::2] = walk(pairs, start)
        sound[1::2], failed[1::2] = steps.part(slice(0, None, 2)).of(sound[:-1:2], failed[:-1:2])
    return sound, failed


def repeated(
    step: TransitionMatrix, renewed: Pair, doublings: int
) -> tuple[TransitionMatrix, TransitionMatrix]:
    """`step` taken 2^doublings times, and the sum of its lower powers: the expected visits to each state.

    The chance of a renewal is tracked apart. It may be far below the rounding of a row's sum, and
    squaring would blow that rounding up.
    """
    one, zero = np.ones_like(step.sound_sound), np.zeros_like(step.sound_sound)
    visits = TransitionMatrix(one, zero, zero, one)
    for _ in range(doublings):
        visits = TransitionMatrix(
            *(now + later for now, later in zip(visits, visits.then(step), strict=True))
        )
        later = step.expected(*renewed)
        renewed = (renewed[0] + later[0], renewed[1] + later[1])
        step = step.then(step)
        step = TransitionMatrix(*_adding_up(*step[:2], renewed[0]), *_adding_up(*step[2:], renewed[1]))
    return step, visits


def _adding_up(sound: FloatArray, failed: FloatArray, renewed: FloatArray) -> Pair:
    total = sound + failed + renewed
    return sound / total, failed / total
