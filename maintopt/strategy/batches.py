"""A whole fleet's strategies, of mixed kernels, evaluated in chunks over the cores."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, Generic, TypeVar

import numpy as np

from maintopt import progress
from maintopt.arrays import FloatArray, IntArray
from maintopt.strategy.figures import Figures, FullFigures, Rows
from maintopt.strategy.kernels.protocol import Kernel

Some = TypeVar("Some", bound=Figures)

Done = TypeVar("Done")
Made = TypeVar("Made", bound=Kernel, covariant=True)

# Fixed, and not a share of the work, so that results do not depend on the number of workers.
_CHUNK_TASKS = 4096
_CHUNK_ESTIMATES = 20_480
_CHUNKS_WORTH_WORKERS = 2


@dataclass(frozen=True)
class Deferred(Generic[Made]):
    """A kernel whose rows are made as they are asked for. Whole, a large fleet's would fill the memory."""

    make: Callable[[Rows], Made]
    places: int

    def __getitem__(self, rows: Rows) -> Made:
        return self.make(rows)


Source = Kernel | Deferred[Kernel]


class Batches:
    """Each batch is a kernel that holds some of the rows, which are numbered from 0 across all of them."""

    def __init__(self, batches: Sequence[Source], rows: Sequence[IntArray], rate: float = 0.0) -> None:
        """With a continuous yearly `rate`, the cost in `brief` figures is the equivalent annual cost."""
        self.sources, self.rows, self.rate = tuple(batches), tuple(rows), rate
        self._batch, self._within = np.zeros((2, sum(map(len, rows))), dtype=np.int32)
        for batch, numbers in enumerate(rows):
            self._batch[numbers], self._within[numbers] = batch, np.arange(len(numbers))

    def __len__(self) -> int:
        return len(self._batch)

    @property
    def batches(self) -> tuple[Kernel, ...]:
        return tuple(each[:] if isinstance(each, Deferred) else each for each in self.sources)

    def pieces(self) -> Iterator[tuple[Kernel, IntArray]]:
        """Every row once, in kernels of a bounded size, each with the numbers of its rows."""
        for source, rows in zip(self.sources, self.rows, strict=True):
            if not isinstance(source, Deferred):
                yield source, rows
                continue
            size = max(16, _CHUNK_ESTIMATES // max(1, source.places))
            for start in range(0, len(rows), size):
                yield source[start : start + size], rows[start : start + size]

    def each(self, figure: Callable[[Kernel], Any], dtype: type = float) -> Any:
        """A figure of every row, as one array."""
        values: Any = np.empty(len(self), dtype=dtype)
        for batch, rows in self.pieces():
            values[rows] = figure(batch)
        return values

    def evaluate(self, rows: IntArray, interval: FloatArray) -> FullFigures:
        """The figures of these rows, which may repeat, at these intervals."""
        return self._fill(FullFigures.unknown(len(rows)), rows, interval)

    def brief(self, rows: IntArray, interval: FloatArray) -> Figures:
        """Only those that a search compares, to spare memory."""
        return self.discounted(self._fill(Figures.unknown(len(rows)), rows, interval), rows, interval)

    def estimates(self, rows: IntArray, interval: FloatArray) -> Figures:
        """Undiscounted, and exact where a kernel cannot estimate. The caller shares out the cores."""
        figures = Figures.unknown(len(rows))
        for batch, chunk in self._chunks(rows, _CHUNK_ESTIMATES):
            figures[chunk] = self._part(batch, rows[chunk]).estimates(interval[chunk])
        lacking = np.flatnonzero(np.isnan(figures.down))
        for kernel, chunk in self.parts(rows[lacking]):
            figures[lacking[chunk]] = kernel.figures(interval[lacking[chunk]])
        return figures

    def discounted(self, figures: Some, rows: IntArray, interval: FloatArray) -> Some:
        """Spend stays plain, for the budget, so the loss takes all that discounting changes."""
        if self.rate:
            figures.loss[:] = self.annual_cost(rows, interval) - figures.spend
        return figures

    def annual_cost(self, rows: IntArray, interval: FloatArray) -> FloatArray:
        cost, parts = np.empty(len(rows)), list(self.parts(rows))
        calls = (partial(kernel.annual_cost, interval[chunk], self.rate) for kernel, chunk in parts)
        spread = len(rows) >= _CHUNKS_WORTH_WORKERS * _CHUNK_TASKS
        results = in_parallel(calls) if spread else (call() for call in calls)
        for done, (result, (_, chunk)) in enumerate(zip(results, parts, strict=True), start=1):
            cost[chunk] = result
            progress.advance("Discounting", done / len(parts) if spread else None)
        return cost

    def _fill(self, figures: Some, rows: IntArray, interval: FloatArray) -> Some:
        chunks = list(self._chunks(rows))
        work = ((self._part(batch, rows[chunk]), interval[chunk]) for batch, chunk in chunks)
        spread = len(rows) >= _CHUNKS_WORTH_WORKERS * _CHUNK_TASKS
        calls = (partial(batch.figures, at) for batch, at in work)
        results = in_parallel(calls) if spread else (call() for call in calls)
        for done, (result, (_, chunk)) in enumerate(zip(results, chunks, strict=True), start=1):
            figures[chunk] = result
            progress.advance("Evaluating strategies", done / len(chunks) if spread else None)
        return figures

    def parts(self, rows: IntArray) -> Iterator[tuple[Kernel, IntArray]]:
        """Kernels that hold just these rows, each with where its rows stand among them."""
        return ((self._part(batch, rows[chunk]), chunk) for batch, chunk in self._chunks(rows))

    def _part(self, source: Source, rows: IntArray) -> Kernel:
        return source[self._within[rows].astype(np.int64)]

    def _chunks(self, rows: IntArray, tasks: int = _CHUNK_TASKS) -> Iterator[tuple[Source, IntArray]]:
        batch_of = self._batch[rows]
        for number, batch in enumerate(self.sources):
            members = np.flatnonzero(batch_of == number)
            size = max(16, tasks // max(1, batch.places))
            for start in range(0, len(members), size):
                yield batch, members[start : start + size]


def in_parallel(work: Iterator[Callable[[], Done]]) -> Iterator[Done]:
    """Threads on every core, unless the caller has chosen otherwise with `joblib.parallel_config`."""
    import joblib

    _, chosen_workers = joblib.parallel.get_active_backend()
    with joblib.Parallel(n_jobs=chosen_workers or -1, prefer="threads") as workers:
        # In waves, so that progress is shown and a cancelled run leaves nothing working.
        wave_size = 8 * joblib.effective_n_jobs(chosen_workers or -1)
        while wave := list(islice(work, wave_size)):
            yield from workers(joblib.delayed(each)() for each in wave)
