"""The kinds of whole file, and which of them a given file is."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from maintopt.tabular.read.loading import top_keys
from maintopt.tabular.schema.fields import Record


class FileKind(NamedTuple):
    title: str
    module: str  # imported only when it is needed
    record: str
    telltales: tuple[str, ...]  # keys that no kind below it has

    @property
    def model(self) -> type[Record]:
        return getattr(import_module(f"maintopt.case.{self.module}"), self.record)


FILE_KINDS = {
    "case": FileKind(
        "case", "register.schema", "CaseFile", ("assets", "tasks", "repairs", "policies", "options")
    ),
    "model": FileKind("state graph", "graph.schema", "GraphFile", ("states", "transitions", "components")),
    "system": FileKind("station or redundant group", "system.schema", "SystemFile", ("units",)),
    "schedule": FileKind("list of jobs", "schedule.schema", "ScheduleFile", ("schedule", "jobs")),
    "history": FileKind("failure history", "history.file", "HistoryFile", ("history", "state_log", "orders")),
}


def file_kind(path: Path) -> FileKind:
    """A file that shows no sign of its kind is taken for a case, whose messages say what it lacks."""
    keys = {key.partition(".")[0] for key in top_keys(path)}
    return next(
        (each for each in FILE_KINDS.values() if keys.intersection(each.telltales)), FILE_KINDS["case"]
    )
