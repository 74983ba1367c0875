"""The time that a search has left."""

from __future__ import annotations

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from maintopt import progress


@dataclass
class Clock:
    seconds: float
    began: float = field(default_factory=time.monotonic)
    cut_short: bool = False  # the time limit changed the search, so another run may differ
    interrupted: bool = False

    def left(self) -> float:
        return 0.0 if self.interrupted else max(self.began + self.seconds - time.monotonic(), 0.0)

    def leave_at_least(self, share: float) -> None:
        """Earlier work that ran long may not take all the time."""
        self.began += max(share * self.seconds - (self.began + self.seconds - time.monotonic()), 0.0)

    @contextmanager
    def share(self, share: float) -> Iterator[Clock]:
        """A clock for this share of the time that is left."""
        own = Clock(share * self.left(), interrupted=self.interrupted)
        try:
            yield own
        finally:
            self.cut_short |= own.cut_short
            self.interrupted |= own.interrupted

    def go_on(self, stage: str = "Placing jobs") -> bool:
        """Report progress, and say whether there is time for more."""
        if self.interrupted:
            return False
        progress.advance(stage, 1 - self.left() / (self.seconds or 1))
        self.cut_short |= self.left() <= 0
        return self.left() > 0
