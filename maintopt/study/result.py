"""What every study's result offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, Protocol

from maintopt.errors import Problem
from maintopt.study.keyed import Json, Keyed, keys_of

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure


class Presenter(Protocol):
    """What a result needs of the reports. They lie above the studies, so `maintopt` itself joins the two."""

    def display(self, result: Result) -> str: ...

    def charts(self, result: Result, of: str | None) -> dict[str, Figure]: ...

    def save(self, result: Result, folder: str | PathLike[str]) -> list[Path]: ...


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Keyed, ABC):
    """Each key of the JSON is a public attribute. Other attributes serve the reports."""

    _presenter: ClassVar[Callable[[], Presenter]]

    warnings: tuple[Problem, ...] = ()
    inputs: tuple[Path, ...] = ()  # every file read, so that no output is written over one

    @abstractmethod
    def summary(self) -> str:
        """The answer in a few sentences, ending with what to do next."""

    def _content(self) -> Json:
        """The JSON object without its warnings."""
        return keys_of(self, self.KEYS)

    @abstractmethod
    def _records(self) -> list[Json]:
        """The main table, as flat rows."""

    @property
    def answered(self) -> bool:
        """False where no feasible answer was found, which is exit status 3."""
        return True

    def to_dict(self) -> Json:
        """What `--json` prints."""
        return {**self._content(), "warnings": [str(warning) for warning in self.warnings]}

    def to_frame(self) -> pd.DataFrame:
        """The main table."""
        import pandas as pd

        return pd.DataFrame(self._records())

    def charts(self, of: str | None = None) -> dict[str, Figure]:
        """The report's charts as plotly figures, by their titles.

        Args:
            of: An asset's id, or the name of a group among many fits, for the charts of that one alone.
        """
        return Result._presenter().charts(self, of)

    def save(self, folder: str | PathLike[str]) -> list[Path]:
        """Write the command's files: the report, a workbook, CSV and JSON. Returns their paths.

        Args:
            folder: It is made if need be. All files are written or none, and never over an input.
        """
        return Result._presenter().save(self, folder)

    def _repr_html_(self) -> str:
        return Result._presenter().display(self)

    def __repr__(self) -> str:
        return self.summary()


class Advice(Result):
    """A result whose summary is its answer and then what to do, a sentence a line."""

    @abstractmethod
    def decision(self) -> list[str]: ...

    @abstractmethod
    def next_steps(self) -> list[str]: ...

    def summary(self) -> str:
        return "\n".join([*self.decision(), *self.next_steps()])


def finite(value: float | None) -> float | None:
    """A number fit for JSON."""
    return float(value) if value is not None and abs(value) < float("inf") else None
