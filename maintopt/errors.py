"""Problems in what a user gave us, each with its place and its remedy."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from maintopt.advice import Setting

_LISTED_APART = 5  # problems of one kind; more of them become one message
_PARTICULARS = re.compile(r'"[^"]*"|[-+]?\d+(?:[.,:/-]\d+)*')


@dataclass(frozen=True, slots=True)
class Place:
    """Where a value stands: a table's row and column, or a YAML file's line and key."""

    file: str = ""
    sheet: str = ""
    row: int | None = None  # as a spreadsheet numbers it, from 1
    column: str = ""  # as the user's own header spells it
    line: int | None = None
    key: str = ""  # such as plan.budget, or an argument such as --budget

    @classmethod
    def of_flag(cls, name: str) -> Place:
        """A study's argument, as the front calls it: time_limit, or --time-limit."""
        return cls(key=Setting(name).key)

    def __str__(self) -> str:
        parts = (
            self.file,
            self.sheet and f'sheet "{self.sheet}"',
            self.line and f"line {self.line}",
            self.key,
            self.row and f"row {self.row}",
            self.column and f'column "{self.column}"',
        )
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Problem:
    """What is wrong and what to do about it, in whole sentences."""

    message: str
    place: Place = Place()
    kind: str = field(default="", compare=False, repr=False)  # for `folded`, where the words do not tell

    def __str__(self) -> str:
        place = str(self.place)
        return f"{place}: {self.message}" if place else self.message


def folded(problems: Iterable[Problem]) -> list[Problem]:
    """For a person to read: each kind of problem once, with its count and its first places."""
    return list(map(told_once, by_kind(problems)))


def by_kind(problems: Iterable[Problem]) -> list[list[Problem]]:
    """Problems are of one kind if they name the same `kind`, or else stand in one column and open with the
    same sentence, but for its numbers and quoted text. A few of a kind stay apart, in their order."""
    kinds: dict[object, list[Problem]] = {}
    groups: dict[Problem, list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        at, opening = problem.place, _PARTICULARS.sub("#", problem.message).partition(". ")[0]
        own = (at.column, _PARTICULARS.sub("#", at.key), opening) if at.row or at.line else problem
        groups[problem] = kinds.setdefault((at.file, at.sheet, problem.kind or own), [])
        groups[problem].append(problem)
    return [
        group if len(group) > _LISTED_APART else [problem]
        for problem, group in groups.items()
        if len(group) <= _LISTED_APART or problem is group[0]
    ]


def told_once(group: Sequence[Problem]) -> Problem:
    first = group[0]
    if len(group) == 1:
        return first
    numbers = dict.fromkeys(str(n) for each in group if (n := each.place.row or each.place.line))
    where = f", in {'row' if first.place.row else 'line'}{'s' * (len(numbers) > 1)} {some_of(numbers)}"
    count = f"There are {len(group):,} like this{where if numbers else ''}."
    return replace(first, message=f"{first.message} {count}")


class InputError(ValueError):
    """Input that cannot give a right answer. `problems` lists every cause found."""

    def __init__(self, problems: str | Iterable[Problem], place: Place | None = None) -> None:
        if isinstance(problems, str):
            problems = [Problem(problems, place or Place())]
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, folded(self.problems))))

    def __reduce__(self) -> tuple[type[InputError], tuple[tuple[Problem, ...]]]:
        # Worker processes send errors back by pickle, which would lose the places.
        return type(self), (self.problems,)


@dataclass
class Problems:
    """Gathers errors and warnings, so that a user can mend them all in one go."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, message: str, place: Place | None = None, kind: str = "") -> None:
        self.errors.append(Problem(message, place or Place(), kind))

    def warn(self, message: str, place: Place | None = None, kind: str = "") -> None:
        self.warnings.append(Problem(message, place or Place(), kind))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(self.errors)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, or else some of the known ones."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return f'Did you mean "{by_folded[nearest[0]]}"?'
    return f"Known: {some_of(by_folded.values(), most=12)}." if by_folded else ""


def some_of(names: Iterable[str], most: int = 5) -> str:
    """Names for a message: "a, b, c and 12 more"."""
    listed = list(names)
    more = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + more
