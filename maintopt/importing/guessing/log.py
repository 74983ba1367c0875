"""The work-order export, as the guesses need it: a list a column, and what is known of each row so far."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from maintopt.importing.views import View
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style

BREAKDOWN, PM, FOLLOW_UP, NEITHER = "breakdown", "PM", "follow-up", "none of these"
HISTORY_KEYS = {BREAKDOWN: "failures", FOLLOW_UP: "follow_ups", PM: "preventive"}


@dataclass
class Log:
    view: View
    style: Style
    assets: list[str]  # as the register spells them
    classes: Mapping[str, str]  # by tag
    pm_texts: Mapping[str, str]  # by their folded form
    own_pms: Mapping[str, Sequence[str]]  # the folded texts of each asset or class, the longest first
    sorts: list[str] = field(default_factory=list)
    done: dict[str, list[int]] = field(default_factory=dict)  # the rows of each PM, by its folded text
    worded_follow_ups: bool = False  # only their words tell them from breakdowns

    @property
    def texts(self) -> list[str]:
        return self.view.texts("text")

    @cached_property
    def by_sort(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, sort in enumerate(self.sorts):
            rows[sort].append(row)
        return rows

    @cached_property
    def failures(self) -> list[int]:
        """With those that were caught in time."""
        return [*self.by_sort[BREAKDOWN], *self.by_sort[FOLLOW_UP]]

    def class_of(self, row: int) -> str:
        return self.classes.get(self.assets[row], "")

    def pms_of(self, row: int) -> Sequence[str]:
        return self.own_pms.get(self.assets[row]) or self.own_pms.get(self.class_of(row), ())

    def pm_named(self, row: int) -> str | None:
        """The PM whose text a row is, or holds."""
        text = folded(self.texts[row])
        if text in self.pm_texts:
            return text
        return next((own for own in self.pms_of(row) if len(own) > 5 and own in text), None)

    def day(self, row: int) -> float | None:
        """As a number of days."""
        try:
            text = self.view.texts("start")[row] or self.view.texts("end")[row]
            moment = cell_types.moment(text, self.style)
        except ValueError:
            return None
        return moment.toordinal() + moment.hour / 24

    def was_down(self, row: int) -> bool | None:
        """None where the log does not say."""
        try:
            return cell_types.time(self.view.texts("downtime")[row], self.style) > 0
        except ValueError:
            return None
