"""Digests of what the user gave a plan, so that the next run can tell their changes from new history.

Calendars hold these digests. A field counts only where it is off its default, so new fields alter none.
A field that is renamed, or given another default, does.
"""

from __future__ import annotations

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property

from pydantic import BaseModel

from maintopt.case.history.schema import as_section
from maintopt.case.register.file import Case
from maintopt.case.register.plan_schema import PlanSettings
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.tabular.schema.frequencies import Frequency, RunningHours

# What bears only on dates, on the wording or on the comparison with today, and so chooses nothing
_IDLE = frozenset(
    {"id", "applies_to", "description", "instructions", "parts", "pm_number", "why_kept", "code", "trade"}
    | {"age", "last_done", "last_overhaul", "last_task_date", "last_task_place", "due_on", "tolerance"}
    | {"counts_from", "capacity", "current_policy", "current_repair", "current_interval", "stock"}
    | {"time_limit"}
)
# Meter readings are history, and they set the use a year.
_BY_HOURS = _IDLE | {"hours_per_year"}
# These may be distances, which each new reading turns into other hours.
_BY_USE = _BY_HOURS | {"use_per_year", "scale", "mean_life", "pf_interval"}
_BARE = _IDLE | {"name"}


@dataclass(frozen=True, eq=False)
class Premises:
    """`case` is as it was written, before its history filled anything in."""

    case: Case
    settings: PlanSettings  # with the caller's own
    _texts: dict[tuple[int, int], str] = field(default_factory=dict)

    @cached_property
    def whole(self) -> str:
        """Of what bears on every asset."""
        file = self.case.file
        return _digest(
            _text(each, _IDLE) for each in (self.settings, file.groups, file.intensity, file.parts)
        )

    @cached_property
    def _assets(self) -> dict[str, tuple[Asset, frozenset[str]]]:
        """Each with the fields that do not count."""
        metered = {row.asset for row in as_section(self.case.file.history or ()).readings}
        return {
            asset.id: (
                asset,
                _IDLE if asset.id not in metered else _BY_USE if asset.use_per_year else _BY_HOURS,
            )
            for asset in self.case.file.assets
        }

    def of(self, name: str, without: Collection[str] = ()) -> str:
        """Of an asset, and of the rows that apply to it but these routines."""
        asset, idle = self._assets[name]
        texts = {_text(asset, idle)}
        for record in _records(self.case, asset):
            if (key := (id(record), len(idle))) not in self._texts:
                self._texts[key] = _text(record, idle)
            if not (isinstance(record, Routine) and record.name in without):
                texts.add(self._texts[key])
        return _digest(sorted(texts))


def _records(case: Case, asset: Asset) -> Iterable[BaseModel]:
    if own := case.applicability.pm_lists.get(asset.id):
        # An import lists the modes that the log names, so a bare name is history.
        yield from (mode for mode in own.modes if _text(mode, _BARE) != "{}")
        yield from own.routines
        return
    # With its life still to be fitted, an asset has these strategies all the same.
    for strategy in case.applicability.of(asset) if case.file.policies and not asset.model else ():
        yield from (strategy.policy, strategy.repair, *strategy.cycle)
    yield from case.options.get(asset.id, ())


def _text(value: object, idle: Collection[str]) -> str:
    if isinstance(value, BaseModel):
        defaults = _defaults(type(value))
        own = ((key, each) for key, each in vars(value).items() if key not in idle and each != defaults[key])
        return "{" + ",".join(sorted(f"{key}={_text(each, idle)}" for key, each in own)) + "}"
    if isinstance(value, tuple | list):
        return "[" + ",".join(_text(each, idle) for each in value) + "]"
    if isinstance(value, RunningHours) and "use_per_year" in idle:
        return "use"
    if isinstance(value, Frequency):
        return f"{value:.9g}{'c' * value.calendar}"
    return f"{value:.9g}" if isinstance(value, float) else str(value)


@cache
def _defaults(model: type[BaseModel]) -> dict[str, object]:
    return {key: each.get_default(call_default_factory=True) for key, each in model.model_fields.items()}


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\n".join(texts).encode(errors="replace")).hexdigest()[:12]
