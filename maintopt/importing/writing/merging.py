"""Carries a user's edits of case.yaml into the next one, by a three-way merge."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field

from maintopt.importing.writing.commented_yaml import Node, Noted, Tree, bare, parted

_TABLES = ("assets", "routines", "orders")
_JUST_GIVEN = ("file", "sheet", "downtime_cost", "objective")  # these change only if the user now says so
_COMMENT = re.compile(r"""((?:"(?:[^"\\]|\\.)*"|[^"#]|(?<=\S)#)*)(#.*)""")


@dataclass
class Merge:
    """`base` is what was written last, `edited` what the user made of it, and `new` what is written now."""

    clashes: list[str] = field(
        default_factory=list
    )  # the keys that both changed, where the user's edit holds

    def of(self, base: Node, edited: Node, new: Node, path: tuple[str, ...] = ()) -> Node:
        value, note = parted(new)
        key = path[-1] if path else ""
        if edited in (base, bare(value)) or (key in _JUST_GIVEN and bare(value) != base):
            return new
        if key in _TABLES and (sources := _sources(base, edited, value)):
            was, own, now = sources
            both = [self.of(*each, (*path, "")) for each in zip(was, own, now, strict=False)]
            both += [*now[len(was) :], *own[len(was) :]]
            result: Node = both if both[1:] else both[0]
        elif isinstance(edited, dict) and isinstance(value, dict):
            result = self._mappings(base if isinstance(base, dict) else {}, edited, value, path)
        elif isinstance(edited, list) and isinstance(value, list) and isinstance(base, list):
            result = list(self._mappings(_keyed(base), _keyed(edited), _keyed(value), path).values())
        else:
            if bare(value) != base:
                self.clashes.append(".".join(filter(None, path)))
            return edited
        return Noted(result, note) if note else result

    def _mappings(self, base: Tree, edited: Tree, new: Tree, path: tuple[str, ...]) -> Tree:
        values: Tree = {}
        for key, value in edited.items():
            if key in new:
                values[key] = self.of(base.get(key), value, new[key], (*path, key))
            elif key not in base or value != base[key]:
                values[key] = value
        # The user's order holds, since the first pattern that fits wins. What is new follows its neighbour.
        after: dict[str | None, list[str]] = defaultdict(list)
        last = None
        for key in new:
            if key in values:
                last = key
            elif key not in base:
                after[last].append(key)
        result = {key: new[key] for key in after[None]}
        for key, value in values.items():
            result |= {key: value, **{each: new[each] for each in after.get(key, ())}}
        return result


def _sources(*tables: Node) -> list[list[Node]] | None:
    listed: list[list[Node]] = [table if isinstance(table, list) else [table] for table in tables]
    alike = all(isinstance(each, dict) and "file" in each for table in listed for each in table)
    return listed if alike and all(listed) else None


def _keyed(items: list[Node]) -> Tree:
    """A row is known by its name and what it applies to, and any other item by all of it."""

    def key(item: Node) -> str:
        return repr(
            (item["name"], item.get("applies_to")) if isinstance(item, dict) and "name" in item else item
        )

    return {key(bare(item)): item for item in items}


def _split(line: str) -> tuple[str, str]:
    found = _COMMENT.fullmatch(line)
    return (found[1].strip(), found[2].strip()) if found else (line.strip(), "")


def with_own_comments(base: str, edited: str, new: str) -> str:
    """Each of the user's comments goes above the line that it stood by or, if that is gone, to the end."""
    ours = {_split(line)[1] for line in (*base.splitlines(), *new.splitlines())}
    above: dict[tuple[str, int], list[str]] = {}
    waiting: list[str] = []
    seen: dict[str, int] = defaultdict(int)
    for code, remark in map(_split, edited.splitlines()):
        waiting += [remark] * (remark not in ours and bool(remark))
        if code:
            name = _name(code)
            seen[name] += 1
            above[name, seen[name]], waiting = waiting, []
    lines, seen = [], defaultdict(int)
    for line in new.splitlines():
        if code := _split(line)[0]:
            name = _name(code)
            seen[name] += 1
            indent = line[: len(line) - len(line.lstrip())]
            lines += [indent + remark for remark in above.pop((name, seen[name]), ())]
        lines.append(line)
    lines += [*(remark for remarks in above.values() for remark in remarks), *waiting]
    return "".join(f"{line}\n" for line in lines)


def _name(code: str) -> str:
    return code if code.startswith("- ") else code.partition(": ")[0].rstrip(":")
