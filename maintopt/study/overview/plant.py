"""What a file says of the plant beside its work orders. A log alone says next to nothing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from maintopt.case.history.file import HistoryFile
from maintopt.case.history.in_service import by_asset
from maintopt.case.history.schema import HistorySection, InService, as_section
from maintopt.case.register.applicability import Applicability, PmList
from maintopt.case.register.schema import CaseFile
from maintopt.errors import Problems
from maintopt.study.fit.account import end_of
from maintopt.study.fit.log.orders import Registered
from maintopt.study.fit.log.work_log import AssetLog, WorkLog
from maintopt.study.fit.sources import register_of


@dataclass(frozen=True, eq=False)
class Plant:
    file: HistoryFile | CaseFile  # as the user wrote it, with no fit filled in

    @cached_property
    def section(self) -> HistorySection:
        return as_section(self.file.history or HistorySection())

    @cached_property
    def register(self) -> Mapping[str, Registered]:
        return register_of(self.file) if isinstance(self.file, CaseFile) else {}

    @cached_property
    def pm_lists(self) -> Mapping[str, PmList]:
        return Applicability(self.file, Problems()).pm_lists if isinstance(self.file, CaseFile) else {}

    @property
    def currency(self) -> str:
        return self.file.currency if isinstance(self.file, CaseFile) else ""

    @cached_property
    def listed(self) -> Mapping[str, InService]:
        return by_asset(self.section, Problems())

    def window(self, asset: AssetLog, log: WorkLog) -> tuple[float, float]:
        """The hours on the calendar between which the log covers an asset."""
        listed = self.listed.get(asset.id)
        until = min(log.until, end_of(listed.retired)) if listed and listed.retired else log.until
        return until - asset.watched, until
