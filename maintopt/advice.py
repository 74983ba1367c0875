"""What a message tells the user to do, as data. The front in use words it when it goes into a sentence.

So build a sentence when it is needed, never at import. Advice is false where the front has no such thing.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeAlias, cast


class _Worded:
    def __str__(self) -> str:
        return f"{self}"

    def __bool__(self) -> bool:
        return _front.get().offers(cast(Advice, self))

    def __format__(self, verb: str) -> str:
        """f"{advice:Run}" leads with that verb, or the front's own for it. "^" only opens a sentence."""
        front = _front.get()
        words = front.words(cast(Advice, self))
        if verb in ("", "^"):
            return f"T{words[1:]}" if verb and words.startswith("the ") else words
        own = front.verbs.get(type(self), verb)
        return f"{own.capitalize() if verb.istitle() else own} {words}"


@dataclass(frozen=True)
class Setting(_Worded):
    """An argument of a study, and the value to give it, if any."""

    name: str  # as Python calls it
    value: str | float | list[float] | dict[str, str] | None = None
    section: str = ""  # where a case's file holds it too: plan, schedule or reading

    @property
    def key(self) -> str:
        return _front.get().key(self.name)


@dataclass(frozen=True)
class Study(_Worded):
    name: str  # as the command line calls it
    setting: Setting | None = None
    file: str = ""


@dataclass(frozen=True)
class Output(_Worded):
    """Asking for a result's files."""

    folder: str = "DIR"  # what the sentence calls their folder


@dataclass(frozen=True)
class Edit(_Worded):
    """A change to the user's input, in words for files. A front that has fields instead knows it by name."""

    name: str
    words: str


Advice: TypeAlias = Setting | Study | Output | Edit


class Front:
    """Python's words, which hold unless the command line or the page is speaking."""

    verbs: Mapping[type, str] = {Study: "call", Output: "call"}

    def offers(self, advice: Advice) -> bool:
        return not (isinstance(advice, Study) and advice.name in ("init", "import", "convert", "serve"))

    def key(self, name: str) -> str:
        return name

    def words(self, advice: Advice) -> str:
        match advice:
            case Setting(name, None):
                return name
            case Setting(name, value, "reading"):
                return f"reading={json.dumps({name: value})}"
            case Setting(name, value):
                return f"{name}={value if value in (True, False) else json.dumps(value, ensure_ascii=False)}"
            case Study(name, setting, file):
                first = json.dumps(file) if file else "file" if name in ("model", "system") else "case"
                return f"maintopt.{_FUNCTIONS.get(name, name)}({first}{f', {setting}' if setting else ''})"
            case Output(folder):
                return f'result.save("{folder or "DIR"}")'
        return advice.words


_FUNCTIONS = {
    "fit": "fit_history",
    "model": "solve_model",
    "system": "solve_system",
    "schedule": "schedule_jobs",
}
_front: ContextVar[Front] = ContextVar("front", default=Front())  # noqa: B039  (it holds nothing)


@contextmanager
def worded_by(front: Front) -> Iterator[None]:
    token = _front.set(front)
    try:
        yield
    finally:
        _front.reset(token)
