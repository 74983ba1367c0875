"""A whole fleet's strategies, of mixed laws and cycles, evaluated in chunks over the cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.figures import FULL, Figures, evaluate
from maintopt.strategy.kernels.age_based.strategies import Strategies

# Fixed, and not a share of the work, so that results do not depend on the number of workers.
_CHUNK_TASKS = 4096
_CHUNKS_WORTH_WORKERS = 2


class Batches:
    """Each batch holds some of the rows, which are numbered from 0 across all of them."""

    def __init__(self, batches: Sequence[Strategies], rows: Sequence[IntArray]) -> None:
        self.batches, self.rows = tuple(batches), tuple(rows)
        self._batch, self._within = np.zeros((2, sum(map(len, rows))), dtype=np.int64)
        for batch, numbers in enumerate(rows):
            self._batch[numbers], self._within[numbers] = batch, np.arange(len(numbers))

    @classmethod
    def of(cls, strategies: Strategies) -> Batches:
        return cls([strategies], [np.arange(len(strategies))])

    def __len__(self) -> int:
        return len(self._batch)

    def each(self, figure: Callable[[Strategies], Any], dtype: type = float) -> Any:
        """A figure of every row, as one array."""
        values: Any = np.empty(len(self), dtype=dtype)
        for batch, rows in zip(self.batches, self.rows, strict=True):
            values[rows] = figure(batch)
        return values

    def evaluate(self, rows: IntArray, interval: FloatArray, figures: int = FULL) -> Figures:
        """The first `figures` figures of these rows, which may repeat, at these intervals."""
        chunks = list(self._chunks(rows))
        work = ((batch[self._within[rows[chunk]]], interval[chunk], figures) for batch, chunk in chunks)
        spread = len(rows) >= _CHUNKS_WORTH_WORKERS * _CHUNK_TASKS
        results = _in_parallel(work) if spread else (_evaluate_chunk(*arguments) for arguments in work)
        values = np.empty((figures, len(rows)))
        for done, (result, (_, chunk)) in enumerate(zip(results, chunks, strict=True), start=1):
            values[:, chunk] = result
            progress.advance("Evaluating strategies", done / len(chunks) if spread else None)
        return Figures(values)

    def _chunks(self, rows: IntArray) -> Iterator[tuple[Strategies, IntArray]]:
        batch_of = self._batch[rows]
        for number, batch in enumerate(self.batches):
            members = np.flatnonzero(batch_of == number)
            size = max(16, _CHUNK_TASKS // max(1, batch.places))
            for start in range(0, len(members), size):
                yield batch, members[start : start + size]


def _evaluate_chunk(strategies: Strategies, interval: FloatArray, figures: int) -> FloatArray:
    return evaluate(strategies, interval).values[:figures]


def _in_parallel(work: Iterator[tuple[Strategies, FloatArray, int]]) -> Iterator[FloatArray]:
    """Threads on every core, unless the caller has chosen otherwise with `joblib.parallel_config`."""
    import joblib

    _, chosen_workers = joblib.parallel.get_active_backend()
    with joblib.Parallel(n_jobs=chosen_workers or -1, prefer="threads") as workers:
        # In waves, so that progress is shown and a cancelled run leaves nothing working.
        wave_size = 8 * joblib.effective_n_jobs(chosen_workers or -1)
        while wave := list(islice(work, wave_size)):
            yield from workers(joblib.delayed(_evaluate_chunk)(*arguments) for arguments in wave)
