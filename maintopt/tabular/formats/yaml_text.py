"""YAML and JSON text as a tree. Every scalar stays the text that was typed, so that 007 is not 7.

ruamel.yaml parses YAML 1.2, and has the last word. libyaml is thirty times quicker but follows YAML 1.1, so
it gets the long texts that hold nothing on which the two versions differ.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any

from maintopt import progress
from maintopt.errors import InputError, Place, Problems
from maintopt.tabular import size_limits
from maintopt.tabular.formats.tree import Map, Seq

_TOO_DEEP = f"This is nested over {size_limits.NESTING} levels deep, which is the limit. Flatten it."
_TOO_MANY = (
    f"The file holds over {size_limits.YAML_VALUES:,} values, which is the limit. Move its rows to CSV."
)
_PLAIN_TAG = re.compile(r"tag:yaml.org,2002:(?:str|int|float|bool|null|timestamp|seq|map)")
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_LONG = 20_000  # characters; a shorter text is left to ruamel.yaml
# More kinds of line break, a directive, an anchor with : or ?, and in brackets a bare : or a leading ?.
_DIFFERENCES = (
    r"[\x85\u2028\u2029\ufeff]",
    r"\n%",
    r"[&*](?<![^\s\[{,][&*])[\w-]+[:?%@`]",
    r":[,\[\]{}]",
    r"[\[{,]\s*[?:]",
)


def parse_yaml(text: str, place: Place, problems: Problems) -> Any:
    """The one document in `text`. Repeated keys go to `problems`; broken syntax is raised."""
    if max(text.count(","), text.count("\n")) > size_limits.YAML_VALUES:
        raise InputError(_TOO_MANY, place)
    if len(text) > _LONG and text.lstrip().startswith("{") and (tree := _json(text, place)) is not None:
        return tree
    if len(text) > _LONG and not any(re.search(pattern, f"\n{text}") for pattern in _DIFFERENCES):
        import yaml

        trial = Problems()
        with suppress(yaml.YAMLError, UnicodeError):  # it may still be sound YAML 1.2
            loader = yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader
            tree = _Builder(iter(loader(text).get_event, None), place, trial, text.count("\n") + 1).document()
            problems.errors += trial.errors
            return tree
    return _parse(text, place, problems)


def _parse(text: str, place: Place, problems: Problems) -> Any:
    from ruamel.yaml import YAML
    from ruamel.yaml.error import YAMLError

    if len(text) > size_limits.YAML_CHARACTERS:
        raise InputError(
            f"The file holds over {size_limits.YAML_CHARACTERS:,} characters, which is the limit for YAML "
            "with a mistake or with rare syntax. Move its long tables to CSV.",
            place,
        )
    builder = _Builder(YAML(typ="safe", pure=True).parse(text), place, problems, text.count("\n") + 1)
    try:
        return builder.document()
    except InputError:
        raise
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:  # also odd escapes and versions
        raise _syntax_error(error, text, place) from None


def _json(text: str, place: Place) -> Any:
    """Long JSON, without line numbers. None if it is not plain JSON, or has a repeated key to report."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entries := dict(pairs)) < len(pairs):
            raise ValueError("a repeated key")
        return entries

    try:
        tree = json.loads(text, object_pairs_hook=mapping, parse_float=str, parse_int=str, parse_constant=str)
    except (ValueError, RecursionError):
        return None
    level, values = [tree], 0
    for _ in range(size_limits.NESTING):
        inner = (
            node.values() if isinstance(node, dict) else node
            for node in level
            if isinstance(node, dict | list)
        )
        level = list(chain.from_iterable(inner))
        values += len(level)
    if level or values > size_limits.YAML_VALUES:
        raise InputError(_TOO_DEEP if level else _TOO_MANY, place)
    return tree


def _syntax_error(error: Exception, text: str, place: Place) -> InputError:
    mark = getattr(error, "problem_mark", None)
    line = mark.line + 1 if mark else text.count("\n", 0, getattr(error, "position", 0)) + 1
    problem = str(getattr(error, "problem", None) or getattr(error, "reason", None) or error)
    began = getattr(error, "context_mark", None)
    if "\\t" in problem:
        remedy = "Indent with spaces, not tabs."
    elif "escape" in problem:
        remedy = "Put a path with backslashes in single quotes, or write it with /."
    elif began and began.line + 1 < line and ("flow" in str(error) or "quoted" in str(error)):
        remedy = f"Close the bracket or quote that opens on line {began.line + 1}."
    else:
        remedy = "Check the indentation and brackets, and put text that holds : # [ { or , in quotes."
    return InputError(f"This is not valid YAML: {problem}. {remedy}", _at(place, line))


def _at(place: Place, line: int) -> Place:
    return place if place.row else replace(place, line=line)


class _Builder:
    """Builds from the parser's events, so that each limit holds before the memory is spent."""

    def __init__(self, events: Iterator[Any], place: Place, problems: Problems, lines: int) -> None:
        self.events, self.place, self.problems, self.lines = events, place, problems, lines
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # the value, its size and its height
        self.values = self.aliased = self.deepest = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self.events:
            if type(event).__name__ == "DocumentStartEvent":
                value = self.value(next(self.events), 1)
                if value is not None and documents:
                    raise self.refusal("A second document begins here. Remove the line of ---.", event)
                documents += [] if value is None else [value]
        return documents[0] if documents else None

    def refusal(self, message: str, event: Any) -> InputError:
        return InputError(message, _at(self.place, event.start_mark.line + 1))

    def value(self, event: Any, depth: int) -> Any:
        kind = type(event).__name__
        if kind == "ScalarEvent" and not (event.style or event.tag or event.anchor):  # nearly every value
            self.count(event, 1, depth)
            return None if event.value in _NULLS else event.value
        if kind == "AliasEvent":
            return self.alias(event, depth)
        if event.tag and not _PLAIN_TAG.fullmatch(str(event.tag)):
            raise self.refusal(
                "Tags such as !include are not read. Put text that begins with ! in quotes.", event
            )
        before, outer = self.values, self.deepest
        self.deepest = 0
        self.count(event, 1, depth)
        value: Any
        if kind == "ScalarEvent":
            value = None if not event.style and event.value in _NULLS else event.value
            if event.style == '"':  # JSON writes a rare letter as two escapes
                value = value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        else:
            value = self.mapping(depth) if kind == "MappingStartEvent" else self.sequence(depth)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before, self.deepest - depth
        self.deepest = max(self.deepest, outer)
        return value

    def count(self, event: Any, size: int, depth: int) -> None:
        self.values += size
        if depth > self.deepest:
            self.deepest = depth
        if depth > size_limits.NESTING:
            raise self.refusal(_TOO_DEEP, event)
        if self.values > size_limits.YAML_VALUES:
            raise self.refusal(_TOO_MANY, event)
        if self.values % 5000 == 0:
            progress.advance(f"Reading {self.place.file}", event.start_mark.line / self.lines)

    def alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self.anchors:
            raise self.refusal(
                f"*{event.anchor} names no anchor that ends above it. If it is text, put it in quotes.", event
            )
        value, size, height = self.anchors[event.anchor]
        self.aliased += size
        if self.aliased > size_limits.ALIASED_VALUES:
            raise self.refusal(
                f"The aliases stand for over {size_limits.ALIASED_VALUES:,} values. "
                "Use fewer, or a CSV table.",
                event,
            )
        self.count(event, size, depth + height)
        return value

    def sequence(self, depth: int) -> Seq:
        items = Seq()
        while type(event := next(self.events)).__name__ != "SequenceEndEvent":
            items.marks[len(items)] = event.start_mark.line + 1
            items.append(self.value(event, depth + 1))
        return items

    def mapping(self, depth: int) -> Map:
        entries, merged = Map(), []
        while type(event := next(self.events)).__name__ != "MappingEndEvent":
            key, line = self.value(event, depth + 1), event.start_mark.line + 1
            if not isinstance(key, str):
                raise self.refusal("A key must be a name. Write name: value.", event)
            value = self.value(next(self.events), depth + 1)
            if key == "<<":
                merged += value if isinstance(value, list) else [value]
                if not all(isinstance(other, Map) for other in merged):
                    raise self.refusal("<< takes a mapping, such as *pump.", event)
            elif key in entries:
                message = f'"{key}" is given twice; first on line {entries.marks[key]}. Keep one.'
                self.problems.error(message, _at(self.place, line))
            else:
                entries[key], entries.marks[key] = value, line
        for other in merged:
            for key in other:
                entries.setdefault(key, other[key])
                entries.marks.setdefault(key, other.marks[key])
        return entries
