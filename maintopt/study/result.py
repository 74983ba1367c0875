"""What every study's result offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from maintopt.errors import Problem
from maintopt.study.keyed import Json, Keyed, keys_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Keyed, ABC):
    """Each key of the JSON is a public attribute. Other attributes serve the reports."""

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
