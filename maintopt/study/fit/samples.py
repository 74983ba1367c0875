"""A table of lives as samples to fit, one a group."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.case.history.schema import Life
from maintopt.errors import Place, Problems
from maintopt.life.fitting.lives import Lives, faults, from_entry
from maintopt.life.fitting.recurrent import Histories
from maintopt.tabular.schema.fields import Record


@dataclass(frozen=True)
class Sample:
    """One group's lives, each with the row that it came from."""

    name: str | None
    lives: Lives
    rows: Sequence[Record]
    whole: Histories | None = None  # for repairable assets, each one's record
    between_overhauls: Histories | None = None
    empty_because: str = "No life is seen from its start. Add the earlier failures, or set entry to 0."
    step: float = 0.0  # what the ages are rounded to, where that is allowed for

    def place(self, index: int) -> Place:
        return self.rows[index].place()


def samples_of(
    rows: Sequence[Life],
    problems: Problems,
    *,
    recurrent: bool | None = None,
    group_of: Mapping[str, str] | None = None,
) -> list[Sample]:
    """With `group_of`, as in a case, an asset's lives go to its type, or else stay its own."""
    lives = _checked(rows, problems)
    groups: dict[str | None, list[int]] = {}
    for index in np.flatnonzero(lives.count > 0).tolist():
        row = rows[index]
        name = row.group
        if group_of is not None:
            name = group_of.get(row.id or "") or group_of.get(name or "") or name or row.id
        groups.setdefault(name, []).append(index)
    if None in groups and len(groups) > 1:
        for index in groups[None]:
            problems.error(
                "The row has no group, though others have. Name its group.", rows[index].place("group")
            )
    problems.raise_errors()
    parts = [Sample(name, lives[index], [rows[n] for n in index]) for name, index in groups.items()]
    if recurrent is None:
        recurrent = _looks_recurrent(parts, problems)
    samples = [_between_failures(part, problems) for part in parts] if recurrent else parts
    problems.raise_errors()
    return samples


def _span(row: Life) -> tuple[float, float] | tuple[str, str]:
    """The ages between which the life ended, or else the column at fault and the remedy."""
    failed = row.event if row.censored is None else not row.censored
    if row.event is not None and row.event != failed:
        return "censored", "event and censored disagree. Keep one of the two columns."
    if row.lower is None and row.upper is None:
        if row.time is None:
            return "time", "The row has no age. Give time, or lower and upper."
        return row.time, np.inf if failed is False else row.time
    lower, upper = row.lower or 0.0, np.inf if row.upper is None else row.upper
    if failed is False and lower == upper:
        upper = np.inf
    if failed is False and upper < np.inf:
        return "upper", "A suspension has no age by which it failed. Empty upper, or make the event 1."
    if row.time is not None and not (row.time == lower and (upper == lower or failed is False)):
        return "time", "The row has both a time and a range. Keep the time, or lower and upper."
    return lower, upper


def _checked(rows: Sequence[Life], problems: Problems) -> Lives:
    spans = np.ones((len(rows), 2))
    count = np.array([row.count for row in rows], dtype=np.float64)
    for index, row in enumerate(rows):
        span = _span(row)
        if isinstance(span[0], str):
            problems.error(str(span[1]), row.place(span[0]))
            count[index] = 0
        else:
            spans[index] = span
            if row.event and span[1] == np.inf:
                problems.warn(
                    "The event is a failure, but there is no age by which it came, so the row is read as a "
                    "suspension. Fill in upper, or make the event 0.",
                    row.place("upper"),
                )
    lives = Lives(spans[:, 0], spans[:, 1], np.array([row.entry for row in rows], dtype=np.float64), count)
    for wrong, column, message in faults(lives):
        for index in np.flatnonzero(wrong & (count > 0)).tolist():
            row = rows[index]
            problems.error(message, row.place("upper" if column == "time" and row.time is None else column))
    return from_entry(lives)


def _by_asset(sample: Sample) -> list[list[int]]:
    assets: dict[str | None, list[int]] = {}
    for index, row in enumerate(sample.rows):
        assets.setdefault(getattr(row, "id", None), []).append(index)
    return list(assets.values())


def _looks_recurrent(samples: list[Sample], problems: Problems) -> bool:
    """Whether each asset's rows are failures by age, closed by the age at which its record ends."""
    if any(getattr(row, "id", None) is None for sample in samples for row in sample.rows):
        return False
    assets = [(sample, index) for sample in samples for index in _by_asset(sample)]
    repeated = [(sample, index) for sample, index in assets if len(index) > 1]
    if not repeated:
        return False
    place = repeated[0][0].rows[repeated[0][1][0]].place("id")
    if all(_is_record(sample.lives[index]) for sample, index in assets):
        problems.warn(
            "Each asset's last row ends its record, so time is read as its age at each failure, with repairs "
            f"in between.{_otherwise('each row is a life from new', False)}",
            place,
        )
        return True
    if all((np.diff(sample.lives.lower[index]) >= 0).all() for sample, index in repeated):
        problems.warn(
            "Each row is read as a life from new, though each asset's times only rise."
            + _otherwise("they are its age at each failure", True),
            place,
        )
    return False


def _is_record(lives: Lives) -> bool:
    ends = lives[~lives.failed]
    closed = ends.count.sum() == 1 and ends.lower[0] == lives.lower.max()
    return bool(closed and not lives.ranged.any() and np.ptp(lives.entry) == 0)


def _between_failures(sample: Sample, problems: Problems) -> Sample:
    """Ages at each failure, as histories and as the runs from one failure to the next."""
    stretches, runs, rows, doubled = [], [], [], []
    for index in _by_asset(sample):
        index.sort(key=lambda n: (sample.lives.lower[n], not sample.lives.upper[n] < np.inf))
        own = sample.lives[index]
        for n in np.flatnonzero(
            own.ranged | (own.count > 1000) | (~own.failed & (own.lower < own.lower[-1]))
        ):
            problems.error(
                "A repaired asset's record is its failures at known ages, and one row with event 0 at its "
                "end. Correct this row, or read the table as lives.",
                sample.place(index[n]),
            )
            return sample
        start, failures = float(own.entry.min()), own[own.failed]
        ages = np.repeat(failures.lower, failures.count.astype(np.int64))
        stretches.append((start, float(own.lower[-1]), start == 0, ages))
        lengths = np.diff(own.lower, prepend=0.0 if start == 0 else np.nan)
        doubled += [index[n] for n in np.flatnonzero(own.failed & ((lengths == 0) | (own.count > 1)))]
        runs.append(Lives.of(lengths, own.failed)[lengths > 0])
        rows += [sample.rows[index[n]] for n in np.flatnonzero(lengths > 0)]
    if doubled:
        problems.warn(
            f"On {phrases.count(len(doubled), 'row')}, an asset fails more than once at one age. The trend "
            "and the power law count each failure; the lives between failures count the moment once.",
            sample.place(min(doubled)),
        )
    histories = Histories.of(stretches)
    return Sample(sample.name, Lives.joined(runs), rows, histories, histories)


def _otherwise(condition: str, recurrent: bool) -> str:
    setting = Setting("recurrent", recurrent)
    return f" If {condition}, say {setting} (in a file, recurrent: {str(recurrent).lower()})." * bool(setting)
