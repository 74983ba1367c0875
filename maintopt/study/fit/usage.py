"""Lives in distance or cycles: fitted in their own unit, and converted for a plan by each asset's use."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, Problems
from maintopt.life.fitting.lives import Lives
from maintopt.life.fitting.recurrent import Histories
from maintopt.study.fit.samples import Sample
from maintopt.units import Usage


def one_meter(samples: Sequence[Sample]) -> str:
    """The unit of use that all these lives are in, or "" where they are times."""
    first = samples[0]
    if other := next((sample for sample in samples if sample.meter != first.meter), None):
        raise InputError(
            f'The lives of "{other.label}" are in {other.meter or "hours"}, and those of "{first.label}" in '
            f"{first.meter or 'hours'}. Fit one unit at a time: choose its rows with keep in a source.",
            other.place(0) if other.rows else None,
        )
    return first.meter


def hours_each(sample: Sample | None, asset: Asset, problems: Problems) -> float | None:
    """The asset's running hours for one unit of these lives; None, with an error, if that is not known."""
    try:
        return asset.hours_for(Usage(1.0, sample.meter)) if sample and sample.meter else 1.0
    except ValueError as error:
        problems.error(
            f"The history's lives are in {sample and sample.meter}. {error}", asset.place("use_per_year")
        )
        return None


def in_hours(sample: Sample, hours: float) -> Sample:
    """The sample as an asset would see it that takes `hours` for each unit."""
    if not sample.meter:
        return sample

    def scaled(each: Histories | None) -> Histories | None:
        return each and replace(each, start=each.start * hours, end=each.end * hours, age=each.age * hours)

    lives = sample.lives
    return replace(
        sample,
        lives=Lives(lives.lower * hours, lives.upper * hours, lives.entry * hours, lives.count),
        whole=scaled(sample.whole),
        between_overhauls=scaled(sample.between_overhauls),
        meter="",
    )
