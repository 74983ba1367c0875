"""Shows an import's guesses in the terminal, and takes corrections by number."""

from __future__ import annotations

import copy
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TypeVar

import typer

from maintopt import phrases
from maintopt.cli import console
from maintopt.cli.common import say
from maintopt.errors import InputError, some_of
from maintopt.importing.draft import (
    MEANINGS,
    REPEATABLE,
    ROLES,
    Action,
    Corrections,
    Draft,
    PmCorrection,
    Question,
    TableGuess,
)
from maintopt.importing.interview import check_answer
from maintopt.importing.session import Import
from maintopt.report import terminal
from maintopt.report.page import Block, Cell, Column, Heading, Page, Table, Text

T = TypeVar("T")

_NOT_READ = "not read"
_ACTIONS: Mapping[Action, str] = {
    "inspect": "inspect: it looks for coming failures",
    "renew": "renew: it replaces or overhauls",
    "keep": "keep: leave it as it is",
}


def _print(*blocks: Block) -> None:
    page = Page("import", "", (), blocks, ())
    text = terminal.render(page, width=console.width(), colour=console.has_colour()).strip("\n")
    console.write(f"\n{text}\n" if text else "")


def _table(title: str, heads: str, rows: Sequence[Sequence[Cell]], *, whole: bool, note: str = "") -> Table:
    columns = [
        Column(head, "count" if head in ("No", "Lines", "Failures", "Caught") else "text")
        for head in heads.split("|")
    ]
    return Table(title, columns, rows, note=note, whole=whole)


def _columns(table: TableGuess, *, whole: bool) -> Block:
    title = f"{table.key}: {ROLES[table.role]}, {phrases.count(table.rows, 'row')}"
    if table.role == "unused":
        return Text(f"{title}. {table.reason}")
    rows = [
        (
            number,
            column.key,
            MEANINGS[table.role].get(column.meaning, _NOT_READ),
            column.confidence if column.meaning else "",
            " | ".join(column.samples[:3])[:48],
        )
        for number, column in enumerate(table.columns, 1)
    ]
    return _table(title, "No|Column|Read as|Confidence|Such as", rows, whole=whole)


def _groups(draft: Draft, *, whole: bool) -> Table:
    rows = [
        (
            number,
            group.name,
            group.failures,
            group.caught,
            some_of(group.members, 4),
            "".join(group.samples[:1])[:40],
        )
        for number, group in enumerate(draft.groups, 1)
    ]
    return _table("Failure modes", "No|Mode|Failures|Caught|Known by|Such as", rows, whole=whole)


def _pms(draft: Draft, *, whole: bool) -> Table:
    rows = [
        (
            number,
            pm.key,
            pm.lines,
            f"{pm.action} {', '.join(pm.modes)}",
            "yes" if pm.stop else "no",
            pm.reason,
        )
        for number, pm in enumerate(draft.pms, 1)
    ]
    return _table("PMs", "No|PM|Lines|Action|Stop|Why", rows, whole=whole)


def show(draft: Draft, *, notes_only: bool = False) -> None:
    blocks: list[Block] = []
    if not notes_only:
        blocks += [_columns(table, whole=True) for table in draft.tables]
        answers = [(each.text, each.answer or "no answer", _why(each)) for each in draft.questions]
        blocks += [_table("Taken as", "Question|Answer|Why", answers, whole=True)] * bool(answers)
        blocks += [_groups(draft, whole=False)] * bool(draft.groups) + [_pms(draft, whole=False)] * bool(
            draft.pms
        )
    for title, lines in (("Please note", draft.notes), ("Since the last import", draft.news)):
        blocks += [Heading(title), *map(Text, lines)] if lines else []
    _print(*blocks)


def _why(question: Question) -> str:
    return question.reason if question.answer == question.default else "You said so."


def _read(prompt: str) -> str:
    console.write(terminal.harmless(prompt) + " ")
    if not (line := sys.stdin.readline()):
        raise typer.Abort
    return line.strip()


def _number(prompt: str, count: int) -> int | None:
    """An index, or None for Enter."""
    while typed := _read(prompt):
        if typed.isdecimal() and 1 <= int(typed[:9]) <= count:
            return int(typed) - 1
        say(f"Type a number from 1 to {count}, or press Enter.")
    return None


def _pick(prompt: str, choices: Mapping[T, str], default: T) -> T:
    say("\n".join([prompt, *(f"  {number}. {label}" for number, label in enumerate(choices.values(), 1))]))
    at = _number(f"Number [{choices[default]}]:", len(choices))
    return default if at is None else list(choices)[at]


@dataclass
class Dialogue:
    session: Import
    corrections: Corrections

    def hold(self) -> None:
        """Leaves what the user said in `corrections`."""
        self._roles()
        for at in range(len(self.session.tables(self.corrections).tables)):
            self._columns(at)
        while lacks := self.session.tables(self.corrections).missing:
            say("\n".join(["", *lacks, "Correct that, or stop with Ctrl-C."]))
            self._roles()
            for at in range(len(self.session.tables(self.corrections).tables)):
                self._columns(at)
        self.draft = self.session.draft(self.corrections)
        self._questions()
        self._each(lambda: _groups(self.draft, whole=True), "a mode to change", self._group)
        self._each(lambda: _pms(self.draft, whole=True), "a PM to correct", self._pm)

    @contextmanager
    def _trying(self) -> Iterator[None]:
        """Drafts again after a correction, and takes it back if it is refused."""
        before = copy.deepcopy(vars(self.corrections))
        yield
        try:
            self.draft = self.session.draft(self.corrections)
        except InputError as error:
            vars(self.corrections).update(before)
            say(str(error))

    def _roles(self) -> None:
        while True:
            tables = self.session.tables(self.corrections).tables
            rows = [
                (n, each.key, ROLES[each.role], each.confidence, each.reason)
                for n, each in enumerate(tables, 1)
            ]
            _print(_table("Your files", "No|File|Taken for|Confidence|Why", rows, whole=True))
            if (at := _number("Number of a file to correct [all are right]:", len(rows))) is None:
                return
            self.corrections.roles[tables[at].key] = _pick(
                f"What is {tables[at].key}?", ROLES, tables[at].role
            )

    def _columns(self, position: int) -> None:
        while (table := self.session.tables(self.corrections).tables[position]).role != "unused":
            _print(_columns(table, whole=True))
            if (at := _number("Number of a column to correct [all are right]:", len(table.columns))) is None:
                return
            column, meanings = table.columns[at], {**MEANINGS[table.role], "": _NOT_READ}
            meaning = _pick(f'What does "{column.key}" hold?', meanings, column.meaning)
            own = self.corrections.columns.setdefault(table.key, {})
            if meaning and meaning not in REPEATABLE:
                own |= {other.key: "" for other in table.columns if other.meaning == meaning}
            own[column.key] = meaning

    def _questions(self) -> None:
        asked: set[str] = set()
        # An answer may bring further questions, or change their defaults.
        while question := next((each for each in self.draft.questions if each.key not in asked), None):
            asked.add(question.key)
            if (answer := self._answer(question)) != question.answer:
                with self._trying():
                    self.corrections.answers[question.key] = answer

    def _answer(self, question: Question) -> str:
        opening = f"\n{question.text}\n{_why(question)}"
        if question.choices:
            return _pick(opening, {each: each for each in question.choices}, question.answer)
        say(opening)
        clear = ", or - for none" * (bool(question.answer) and question.takes in ("money", "frequency"))
        while typed := _read(f"Answer{clear} [{question.answer or 'none'}]:"):
            try:
                check_answer(question, answer := "" if typed == "-" else typed)
            except InputError as error:
                say(error.problems[0].message)
            else:
                return answer
        return question.answer

    def _each(self, table: Callable[[], Table], what: str, correct: Callable[[int], None]) -> None:
        while (shown := table()).rows:
            _print(shown)
            if (at := _number(f"Number of {what} [all are right]:", len(shown.rows))) is None:
                return
            with self._trying():
                correct(at)

    def _group(self, at: int) -> None:
        group, word = self.draft.groups[at], "a further word or code, to be typed"
        moves = {"all": "all of it"} | {f"={each}": each for each in group.members if group.members[1:]}
        moved = _pick(f'What is to move from or to "{group.name}"?', moves | {"word": word}, "all")
        members = (
            group.members if moved == "all" else [moved[1:] if moved != "word" else _read("Word or code:")]
        )
        names = {each.name: each.name for each in self.draft.groups} | {"": "a new mode, to be named"}
        target = _pick("To which mode does it belong?", names, group.name) or _read("Its name:") or group.name
        self.corrections.groups |= dict.fromkeys(filter(None, members), target)

    def _pm(self, at: int) -> None:
        pm, names = self.draft.pms[at], [group.name for group in self.draft.groups]
        action = _pick(f'What does "{pm.key}" do?', _ACTIONS, pm.action) if names else pm.action
        modes = pm.modes
        if action != "keep":
            say("\n".join(["To which modes?", *(f"  {n}. {name}" for n, name in enumerate(names, 1))]))
            while (
                typed := _read(f"Numbers, as in 1 3 [{', '.join(modes) or 'none'}]:")
                .replace(",", " ")
                .split()
            ):
                if all(each.isdecimal() and 1 <= int(each[:9]) <= len(names) for each in typed):
                    modes = tuple(dict.fromkeys(names[int(each) - 1] for each in typed))
                    break
                say(f"Type numbers from 1 to {len(names)}, or press Enter.")
        stop = _pick("Must the asset stop for it?", {True: "yes", False: "no"}, pm.stop)
        given = self.corrections.pms.get(pm.key, PmCorrection())
        if (action, modes) != (pm.action, pm.modes):
            given = replace(given, action=action, modes=modes)
        self.corrections.pms[pm.key] = replace(given, stop=stop) if stop != pm.stop else given
