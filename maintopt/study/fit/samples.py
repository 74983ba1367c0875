"""A table of lives as samples to fit, one a group."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from maintopt import phrases
from maintopt.advice import Setting
from maintopt.case.history.events import names_a_mode, settled
from maintopt.case.history.schema import Life
from maintopt.errors import Place, Problems, some_of
from maintopt.life.fitting.lives import Lives, faults, from_entry
from maintopt.life.fitting.recurrent import Histories
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema.fields import Record
from maintopt.units import Usage

OTHER_MODE = "other"  # takes the failures of every mode that an asset does not have
NO_MODE = "(no mode)"  # of failures that name none


@lru_cache(maxsize=65_536)
def folded_name(name: str) -> str:
    """Spellings that differ only in case or spacing are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True)
class Sample:
    """The lives of one group, or of one of its failure modes, each with the row that it came from."""

    name: str | None
    lives: Lives
    rows: Sequence[Record]
    whole: Histories | None = None  # for repairable assets, each one's record
    between_overhauls: Histories | None = None
    empty_because: str = "No life is seen from its start. Add the earlier failures, or set entry to 0."
    step: float = 0.0  # what the ages are rounded to, where that is allowed for
    mode: str | None = None
    pooled: bool = False  # it holds failures of modes that have samples of their own
    meter: str = ""  # the lives are in this, such as km, and a plan must convert them: see usage.py

    @property
    def label(self) -> str:
        return " / ".join(filter(None, (self.name, self.mode)))

    @property
    def failures(self) -> int:
        """On record, at a known age or not."""
        return len(self.whole.age) if self.whole else self.lives.failures

    def place(self, index: int) -> Place:
        return self.rows[index].place()


@dataclass(frozen=True)
class _Part(Sample):
    rows: Sequence[Life]


def samples_of(
    rows: Sequence[Life],
    unread: Sequence[UnreadColumn],
    problems: Problems,
    *,
    recurrent: bool | None = None,
    group_of: Mapping[str, str] | None = None,
) -> list[Sample]:
    """Each group's sample and, where failures name their modes, each mode's after it.

    With `group_of`, as in a case, an asset's lives go to its type, or else stay its own.
    """
    rows = settled(rows, unread, problems)
    problems.raise_errors()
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
    parts = [_Part(name, lives[index], [rows[n] for n in index]) for name, index in groups.items()]
    meters = {part.name: _meter(part.rows, problems) for part in parts}
    problems.raise_errors()
    if recurrent is None:
        recurrent = _looks_recurrent(parts, problems)
    if recurrent:
        _warn_of_meters(parts, problems)
    if any(row.mode for row in rows):
        _warn_of_modes(rows, lives, problems)
        parts = [each for part in parts for each in _by_mode(part, recurrent)]
    elif group_of is None and not recurrent:
        _warn_of_groups(parts, problems)
    samples = [_between_failures(part, problems) if recurrent else part for part in parts]
    problems.raise_errors()
    return [replace(sample, meter=meters[sample.name]) for sample in samples]


def _meter(rows: Sequence[Life], problems: Problems) -> str:
    """The unit of distance or use that these lives are in, or "". They may not mix it with another."""
    first: dict[str, tuple[Life, str]] = {}
    for row in rows:
        for key, age in (
            ("time", row.time),
            ("entry", row.entry),
            ("lower", row.lower),
            ("upper", row.upper),
        ):
            if age and age < np.inf:
                first.setdefault(age.unit if isinstance(age, Usage) else "", (row, key))
    meter, *others = first or [""]
    for other in others:
        problems.error(
            f"This is in {other or 'hours'}, and other ages of its group in {meter or 'hours'}. Give all of "
            "them in one unit.",
            first[other][0].place(first[other][1]),
        )
    return meter


def without_failures(sample: Sample, mode: str) -> Sample:
    """The lives as a mode sees them that never failed."""
    lives = sample.lives
    if whole := sample.whole:
        lives = Lives.of(whole.end, False, whole.start)
    rows = list(sample.rows[:1]) * len(lives) if whole else sample.rows
    return Sample(
        sample.name, replace(lives, upper=np.full(len(lives), np.inf)), rows, mode=mode, meter=sample.meter
    )


def _by_mode(part: _Part, recurrent: bool) -> list[_Part]:
    """Competing risks: another mode's failure ends a life as a suspension. A repaired asset's goes on."""
    lives, named = part.lives, [str(row.mode) if names_a_mode(row) else NO_MODE for row in part.rows]
    keys = np.array([folded_name(name) for name in named])
    spellings = {keys[n]: named[n] for n in np.flatnonzero(lives.failed)[::-1]}
    if not spellings.keys() - {NO_MODE}:
        return [part]
    needed = np.full(len(lives), not recurrent)
    for index in _by_asset(part) if recurrent else ():
        needed[max(index, key=lambda n: (lives.lower[n], not lives.upper[n] < np.inf))] = True
    parts = [replace(part, pooled=True)]
    for key, mode in sorted(spellings.items()):
        own = lives.failed & (keys == key)
        kept = np.flatnonzero(own | needed)
        seen = replace(lives, upper=np.where(own, lives.upper, np.inf))[kept]
        parts.append(_Part(part.name, seen, [part.rows[n] for n in kept.tolist()], mode=mode))
    return parts


def _warn_of_modes(rows: Sequence[Life], lives: Lives, problems: Problems) -> None:
    failures, survivors = (
        [rows[n] for n in np.flatnonzero(each).tolist()] for each in (lives.failed, ~lives.failed)
    )
    modes = {folded_name(row.mode or "") for row in failures if names_a_mode(row)}
    if not modes:
        return
    if unnamed := [row for row in failures if not names_a_mode(row)]:
        problems.warn(
            f"The failure names no mode in {phrases.count(len(unnamed), 'row')}. These are fitted together "
            "as "
            f'"{NO_MODE}", and the other modes look better than they are if some belong to them. Fill in '
            "the mode.",
            unnamed[0].place("mode"),
        )
    if not survivors and all(row.event is row.censored is None for row in rows):
        problems.warn(
            f"Every row is read as a failure, of {some_of(sorted(modes), 8)}. If one of these words marks "
            "a survivor, write suspended for it, or add a column event.",
            rows[0].place("mode"),
        )
    elif len(modes) > 1 and survivors and all(folded_name(row.mode or "") in modes for row in survivors):
        problems.warn(
            "Each row is read as the life of a whole asset, and so as a suspension of every other mode. "
            "Survivors name a mode too: if each row is the life of that one part, head this column group.",
            survivors[0].place("mode"),
        )


def _warn_of_groups(parts: list[_Part], problems: Problems) -> None:
    """Groups of which each holds only failures, or only survivors, may be how the lives ended."""
    failing = [part for part in parts if part.lives.failures]
    if len(failing) > 1 and all(part.lives.failed.all() for part in failing):
        problems.warn(
            "Each group is fitted from its own rows alone, which is right for different assets. If the "
            "groups are failure modes of the same assets, these fits are wrong: head this column mode, so "
            "that one mode's failure is a suspension of the others.",
            replace(parts[0].rows[0].place("group"), row=None),
        )


def _warn_of_meters(parts: list[_Part], problems: Problems) -> None:
    """Ages may come in any order, but a record that rises, falls back and rises again is a meter's."""
    fallen: list[Life] = []
    for part in parts:
        for index in _by_asset(part):
            # The row that ends a record may be listed first.
            index = index[1:] if not part.lives.upper[index[0]] < np.inf else index
            steps = np.diff(part.lives.lower[index])
            if (steps > 0).any() and (steps < 0).any():
                fallen.append(part.rows[index[int(np.argmax(steps < 0)) + 1]])
    if fallen:
        problems.warn(
            f"The age falls back here, for {some_of(row.id or 'the asset' for row in fallen)}, and the rows "
            "are read in order of age. If the meter rolled over or was replaced, the result is wrong: add "
            "the old meter's last reading to each later age.",
            fallen[0].place("time"),
        )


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


def _by_asset(sample: _Part) -> list[list[int]]:
    assets: dict[str | None, list[int]] = {}
    for index, row in enumerate(sample.rows):
        assets.setdefault(row.id, []).append(index)
    return list(assets.values())


def _looks_recurrent(samples: list[_Part], problems: Problems) -> bool:
    """Whether each asset's rows are failures by age, closed by the age at which its record ends."""
    if any(row.id is None for sample in samples for row in sample.rows):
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
    steps = np.concatenate([np.diff(sample.lives.lower[index]) for sample, index in repeated])
    if (steps >= 0).all():
        problems.warn(
            "Each row is read as a life from new, though each asset's times only rise."
            + _otherwise("they are its age at each failure", True),
            place,
        )
    elif len(steps) >= 6 and np.mean(steps > 0) > 0.8:
        problems.warn(
            "Each row is read as a life from new, though each asset's times nearly always rise. If they are "
            "the readings of a meter that rolled over or was replaced, add its last reading to each later "
            "one, and set recurrent.",
            place,
        )
    return False


def _is_record(lives: Lives) -> bool:
    ends = lives[~lives.failed]
    closed = ends.count.sum() == 1 and ends.lower[0] == lives.lower.max()
    return bool(closed and not lives.ranged.any() and np.ptp(lives.entry) == 0)


def _between_failures(sample: _Part, problems: Problems) -> Sample:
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
                "end. If its meter rolled over or was replaced, add the old meter's last reading to each "
                "later age. Else correct this row, or read the table as lives.",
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
    return Sample(
        sample.name, Lives.joined(runs), rows, histories, histories, mode=sample.mode, pooled=sample.pooled
    )


def _otherwise(condition: str, recurrent: bool) -> str:
    setting = Setting("recurrent", recurrent)
    return f" If {condition}, say {setting} (in a file, recurrent: {str(recurrent).lower()})." * bool(setting)
