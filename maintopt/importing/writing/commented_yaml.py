"""Writes a tree of mappings, lists and texts as YAML, with a comment wherever a value has one."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from maintopt.tabular.schema.spelling import quoted

_WIDTH = 110
_LONGEST_KEY = 1000  # beyond it, YAML wants a key marked with ?


@dataclass(frozen=True)
class Noted:
    value: Node
    note: str


Node: TypeAlias = "str | Noted | list[Node] | dict[str, Node] | None"
Tree: TypeAlias = "dict[str, Node]"


def bare(node: Node) -> Node:
    """Without comments."""
    if isinstance(node, Noted):
        return bare(node.value)
    if isinstance(node, dict):
        return {key: bare(value) for key, value in node.items()}
    return [bare(item) for item in node] if isinstance(node, list) else node


def parted(node: Node) -> tuple[Node, str]:
    return (node.value, node.note) if isinstance(node, Noted) else (node, "")


def yaml_text(tree: Tree, opening: str) -> str:
    lines = list(comment(opening, ""))
    for key, value in tree.items():
        entry = list(_entry(f"{key}:", value, ""))
        lines += ["", *entry] if entry[1:] or key == "format" else entry
    return "".join(f"{line}\n" for line in lines)


def comment(note: str, indent: str) -> Iterator[str]:
    for paragraph in note.split("\n") if note else ():
        safe = "".join(sign if sign.isprintable() else " " for sign in paragraph)
        hang = "#   " if safe.startswith("- ") else "# "
        yield from textwrap.wrap(
            safe, _WIDTH, initial_indent=f"{indent}# ", subsequent_indent=indent + hang
        ) or [f"{indent}#"]


def _scalar(text: str) -> str:
    return text if re.fullmatch(r"(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?%?|true|false", text) else quoted(text)


def _flow(node: Node) -> str | None:
    """On one line, unless it holds a comment."""
    if isinstance(node, Noted):
        return None
    if isinstance(node, list):
        items = list(map(_flow, node))
        return None if None in items else f"[{', '.join(map(str, items))}]"
    if isinstance(node, dict):
        values = {key: _flow(value) for key, value in node.items()}
        pairs = (f"{_scalar(key)}: {value}" for key, value in values.items())
        return None if None in values.values() else f"{{{', '.join(pairs)}}}"
    return "null" if node is None else _scalar(node)


def _entry(head: str, node: Node, indent: str) -> Iterator[str]:
    value, note = parted(node)
    flow = _flow(value)
    line = f"{indent}{head} {flow}"
    if flow is not None and (len(line) <= _WIDTH or not isinstance(value, dict | list)):
        beside = list(comment(note, ""))
        if len(beside) == 1 and len(line) + len(beside[0]) < _WIDTH + 20:
            yield f"{line}  {beside[0]}"
        else:
            yield from (*comment(note, indent), line)
        return
    yield from comment(note, indent)
    yield f"{indent}{head}"
    inner = f"{indent}  "
    if isinstance(value, list):
        for item in value:
            yield from _entry("-", item, inner)
    elif isinstance(value, dict):
        for key, item in value.items():
            name = _scalar(key)
            yield from _entry(f"? {name}\n{inner}:" if len(name) > _LONGEST_KEY else f"{name}:", item, inner)
