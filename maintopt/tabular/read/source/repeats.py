"""Rows that repeat an earlier row's name, by a source's `repeats`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from maintopt.errors import Problems
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema.fields import R
from maintopt.tabular.schema.sources import Source


def without_repeats(
    records: Sequence[R], earlier: Sequence[R], source: Source, problems: Problems
) -> Iterator[R]:
    """A row is known by its id, or by its name and `applies_to`. `earlier` are those of other files."""
    if not source.repeats or not records:
        yield from records
        return
    fields = type(records[0]).model_fields
    column = next((name for name in ("id", "name") if name in fields), None)
    if column is None:
        problems.error("The rows of this table have no id or name. Remove repeats.", source.place("repeats"))
        return

    def key(record: R) -> tuple[object, object]:
        own = vars(record)[column]
        return folded(own) if column == "name" else own, vars(record).get("applies_to")

    seen, taken = Counter(map(key, earlier)), {*map(key, earlier), *map(key, records)}
    for record in records:
        known = key(record)
        seen[known] += 1
        if seen[known] == 1:
            yield record
        elif source.repeats == "number":
            while True:
                name = f"{vars(record)[column]} ({seen[known]})"
                numbered = record.model_copy(update={column: name, **record.when_repeated})
                if key(numbered) not in taken:
                    break
                seen[known] += 1
            yield numbered
