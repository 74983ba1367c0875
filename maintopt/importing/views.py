"""The tables of one role as one, with their columns by meaning."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from maintopt.importing.draft import Role, TableGuess
from maintopt.importing.listings import Column, Listing


@dataclass(frozen=True)
class Part:
    listing: Listing
    columns: Mapping[str, list[Column]]  # by meaning


@dataclass
class View:
    parts: list[Part]
    filled_down: set[str] = field(default_factory=set)
    _texts: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, role: Role, tables: Mapping[Listing, TableGuess]) -> View:
        parts = []
        for listing, table in tables.items():
            columns: dict[str, list[Column]] = {}
            for column, guess in zip(listing.columns, table.columns, strict=True):
                if guess.meaning:
                    columns.setdefault(guess.meaning, []).append(column)
            if table.role == role:
                parts.append(Part(listing, columns))
        return cls(parts)

    def __bool__(self) -> bool:
        return bool(self.parts)

    def __contains__(self, meaning: str) -> bool:
        return any(meaning in part.columns for part in self.parts)

    def columns(self, meaning: str) -> list[Column]:
        return [column for part in self.parts for column in part.columns.get(meaning, ())]

    def header(self, meaning: str) -> str:
        return self.columns(meaning)[0].key

    def texts(self, meaning: str) -> list[str]:
        """A text for each row; "" where its table has no such column."""
        if meaning not in self._texts:
            texts = self._texts[meaning] = []
            for part in self.parts:
                own = part.columns.get(meaning)
                texts += own[0].texts if own else [""] * part.listing.rows
        return self._texts[meaning]

    def counts(self, meaning: str) -> Counter[str]:
        return Counter(self.texts(meaning))

    def fill_down(self, meaning: str) -> None:
        self.filled_down.add(meaning)
        texts = self.texts(meaning)
        for at in range(1, len(texts)):
            texts[at] = texts[at] or texts[at - 1]
