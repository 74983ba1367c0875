"""Which table is which, and what each column means, from headers and contents together."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

from maintopt import phrases, progress
from maintopt.errors import InputError, suggest
from maintopt.importing.draft import (
    MEANINGS,
    REPEATABLE,
    ROLES,
    ColumnGuess,
    Confidence,
    Corrections,
    Role,
    TableGuess,
)
from maintopt.importing.guessing.contents import Score, looks_like, may_hold
from maintopt.importing.listings import Column, Listing
from maintopt.importing.vocabulary import headers

_LEAST = 0.38  # the score from which a column is given a meaning
_NEEDS: Mapping[Role, tuple[tuple[str, ...], ...]] = {
    "equipment": (("asset",),),
    "pms": (("asset",), ("text", "number"), ("frequency",)),
    "orders": (("asset",), ("start", "end")),
    "readings": (("asset",), ("start",), ("reading",)),
    "unused": (),
}
_TIMED = re.compile(r"(?<![0-9:])(?!0?0:00)[0-9]{1,2}:[0-9]{2}")


def tag_key(tag: str) -> str:
    """Equal for spellings of one tag: P-101 and p 101, or SAP's 000010004711 and 10004711."""
    return re.sub(r"[\s_-]", "", tag.casefold()).lstrip("0") or tag


@dataclass(eq=False)
class Guesser:
    listings: Sequence[Listing]

    def __post_init__(self) -> None:
        # A front drafts again after each correction, and most change none of this.
        self.role = cache(self._role)
        self._scores_among = cache(lambda listing, role, roles: self.scores(listing, role, dict(roles)))

    @cached_property
    def _keys(self) -> dict[Column, frozenset[str]]:
        """The distinct values of each column that may hold tags."""
        return {
            column: frozenset(map(tag_key, column.counts))
            for listing in self.listings
            for column in listing.columns
            if 1 < column.distinct < 200_000 and column.dates < 0.5 and column.frequencies < 0.5
            if column.numbers < 0.5 or column.share(str.isdigit) > 0.9
        }

    def _shared_tags(
        self, listing: Listing, column: Column, role: Role, roles: Mapping[Listing, Role]
    ) -> Score:
        """How well a column's values match a column of another table that could be its list of tags."""
        best, own = Score(0, ""), self._keys.get(column)
        for other in self.listings if own else ():
            if other is listing or roles.get(other) in (role, "unused"):
                continue
            for theirs in other.columns:
                keys = self._keys.get(theirs)
                if not (own and keys) or len(shared := own & keys) < 2:
                    continue
                listed = (
                    column if role == "equipment" else theirs if roles.get(other) == "equipment" else None
                )
                named = max(
                    headers.likeness(column.header, role).get("asset", 0),
                    headers.likeness(theirs.header, "orders").get("asset", 0),
                )
                if listed is not None and listed.uniqueness < 0.8:
                    continue
                # Small numbers match by chance, and texts and components are shared too.
                tagged = column.share(lambda text: re.search(r"[0-9]", text) and len(text) > 3) > 0.8
                if not named and not tagged and (listed is None or column.numbers > 0.5):
                    continue
                if listed is None and not named and (column.numbers > 0.5 or column.uniqueness > 0.95):
                    continue
                share = len(shared) / min(len(own), len(keys))
                if share > 0.3 and share > best.value:
                    best = Score(share, f"{phrases.share(round(share, 2))} of its values are in {other.key}")
        return best

    def scores(
        self, listing: Listing, role: Role, roles: Mapping[Listing, Role] | None
    ) -> dict[tuple[Column, str], Score]:
        """Without `roles`, the other tables are not looked at."""
        found = {}
        for column in (column for column in listing.columns if column.sample):
            named = headers.likeness(column.header, role) if column.header else {}
            usual = max(named.values(), default=0) >= 0.8
            for meaning in MEANINGS[role]:
                value = named.get(meaning, 0) if meaning in named and may_hold(meaning, column) else 0
                if usual and value < 0.8 and any(may_hold(m, column) for m in named if named[m] >= 0.8):
                    value = 0
                intended = role == "orders" and meaning != "kind" and headers.INTENDED(column.header)
                if intended and meaning != "pm_number":
                    value = min(value, 0.39) if meaning == "start" else 0
                reasons = [f"its header is {'a usual name' if value >= 0.8 else 'like one'} for it"] * bool(
                    value
                )
                claimed = usual and not value and meaning in ("cost", "downtime", "number", "component")
                if not (intended or claimed) and (looks := looks_like(meaning, column, role)):
                    value = value + 0.1 * looks.value + 0.1 if value else looks.value
                    value, reasons = max(value, looks.value), [*reasons, looks.reason]
                if meaning == "asset":
                    if role == "equipment":
                        value *= min(column.uniqueness + 0.2, 1)
                    if roles and (shared := self._shared_tags(listing, column, role, roles)).value:
                        value, reasons = value + 0.3 + 0.7 * shared.value, [*reasons, shared.reason]
                if meaning == "type" and column.uniqueness > 0.9 and listing.rows > 12:
                    value = 0
                if meaning == "number" and role == "orders" and column.uniqueness < 0.3:
                    value = 0
                if value >= _LEAST:
                    found[column, meaning] = Score(value, " and ".join(reasons))
        return found

    def _role(self, listing: Listing) -> tuple[Role, Confidence, str]:
        if not listing.rows or len(listing.columns) < 2:
            lone = listing.rows and headers.likeness(listing.columns[0].header, "equipment").get("asset")
            return (
                ("equipment", "low", "It lists tags.") if lone else ("unused", "high", "It holds no table.")
            )
        if sure := self._as_readings(listing):
            return "readings", sure, _WHY["readings"]
        fits: dict[Role, float] = {}
        for role in ("equipment", "pms", "orders"):
            chosen = _assigned(self.scores(listing, role, None), {})
            held = {meaning: (column, score.value) for column, (meaning, score) in chosen.items()}
            has = [any(each in held for each in need) for need in _NEEDS[role] if need != ("asset",)]
            unique = "asset" in held and held["asset"][0].uniqueness > 0.9
            named = 1.0 * headers.FILE_NAMES[role](listing.sheet or "") or 0.8 * headers.FILE_NAMES[role](
                listing.path.stem
            )
            fit = sum(value for _, value in held.values()) / 3 + named
            if role == "equipment":
                keyed = any(column.uniqueness > 0.9 for column in listing.columns)
                fits[role] = (fit + 1.0 * unique) * keyed * (bool(held) or listing.rows > 2)
            elif role == "pms":
                # A log may give its PMs' frequencies too, but there the same work comes again and again.
                cells = (
                    [held[each][0].cells for each in ("asset", "text") if each in held] if all(has) else []
                )
                once = len(cells) < 2 or 2 * len(set(zip(*cells, strict=True))) > listing.rows
                fits[role] = fit + (3 if once else 1) if all(has) else fit * bool(named)
            else:
                fits[role] = (fit + 0.7 * ("kind" in held) + 0.7 * (not unique)) * all(has)
        (best, first), (_, second) = sorted(fits.items(), key=lambda each: -each[1])[:2]
        if first < 0.6:
            return "unused", "low", "It has no tags, frequencies or dates that are known."
        return best, "high" if first > 1.4 * second else "low", _WHY[best]

    def _as_readings(self, listing: Listing) -> Confidence | None:
        """A log or a register may have a meter's column too, but a log says what was done, and a register
        lists each tag once and has no date beside it.
        """
        held = {
            each[0]: each[1].value for each in _assigned(self.scores(listing, "readings", None), {}).values()
        }
        named = any(map(headers.FILE_NAMES["readings"], (listing.sheet or "", listing.path.stem)))
        if not {"start", "reading"} <= held.keys() or not (named or held["reading"] >= 0.8):
            return None
        usual = {
            meaning
            for role in ("orders", "pms")
            for (_, meaning), score in self.scores(listing, role, None).items()
            if score.value >= 0.8
        }
        if usual & ({"kind", "frequency", "cost", "downtime"} | (set() if named else {"text", "type"})):
            return None
        return "high" if held["reading"] >= 0.8 else "low"

    def tables(self, corrections: Corrections) -> dict[Listing, TableGuess]:
        guessed: dict[Listing, tuple[Role, Confidence, str]] = {}
        for done, listing in enumerate(self.listings):
            progress.advance("Telling the files apart", done / len(self.listings))
            given = corrections.roles.get(listing.key)
            guessed[listing] = (given, "given", "You said so.") if given else self.role(listing)
        roles = {listing: each[0] for listing, each in guessed.items()}
        tables = {}
        for listing, (role, confidence, reason) in guessed.items():
            columns = self._columns(listing, role, roles, corrections.columns.get(listing.key, {}))
            lacks_tags = role != "unused" and not any(each.meaning == "asset" for each in columns)
            if lacks_tags and confidence != "given" and list(roles.values()).count(role) > 1:
                role, confidence, reason = "unused", "low", "It has no column of tags."
                columns = self._columns(listing, role, roles, {})
            tables[listing] = TableGuess(listing.key, role, confidence, reason, listing.rows, columns)
        return tables

    def _columns(
        self, listing: Listing, role: Role, roles: Mapping[Listing, Role], given: Mapping[str, str]
    ) -> tuple[ColumnGuess, ...]:
        by_key = {column.key: column for column in listing.columns}
        for key in given.keys() - by_key.keys():
            raise InputError(f'{listing.key} has no column "{key}". {suggest(key, by_key)}')
        fixed = {by_key[key]: meaning for key, meaning in given.items() if meaning in ("", *MEANINGS[role])}
        chosen = _assigned(self._scores_among(listing, role, tuple(roles.items())), fixed)
        if role == "orders":
            chosen = _with_clocks(listing.columns, chosen, fixed)
        guesses = []
        for column in listing.columns:
            unread = (
                "It is empty." if not column.sample else "Nothing that a plan needs is known by this name."
            )
            meaning, score = chosen.get(column, ("", Score(0, "")))
            sure: Confidence = "high" if score.value >= 0.8 else "medium" if score.value >= 0.5 else "low"
            reason = f"{score.reason[:1].upper()}{score.reason[1:]}." if meaning else unread
            if column in fixed:
                meaning, sure, reason = fixed[column], "given", "You said so."
            samples = tuple(text[:60] for text in dict.fromkeys(column.sample))[:4]
            guesses.append(ColumnGuess(column.key, meaning, sure, reason, samples))
        return tuple(guesses)


_WHY: Mapping[Role, str] = {
    "equipment": "Each row has a tag of its own.",
    "pms": "It has tasks with frequencies.",
    "orders": "It has dated work.",
    "readings": "It has dated readings of a meter.",
}


def _assigned(
    scores: Mapping[tuple[Column, str], Score], fixed: Mapping[Column, str]
) -> dict[Column, tuple[str, Score]]:
    """Greedily, the best score first; of equals, the column to the left."""
    chosen: dict[Column, tuple[str, Score]] = {}
    taken = set(fixed.values())
    for (column, meaning), score in sorted(scores.items(), key=lambda each: -each[1].value):
        if column not in chosen and column not in fixed and (meaning not in taken or meaning in REPEATABLE):
            chosen[column] = meaning, score
            taken.add(meaning)
    by_meaning = {meaning: column for column, (meaning, _) in chosen.items()}
    needless = {"cost_part"} if "cost" in taken else set()
    if "end" in taken and (start := by_meaning.get("start")) and headers.INTENDED(start.header):
        needless.add("start")
    if "frequency" in by_meaning and by_meaning["frequency"].frequencies > 0.6:
        needless.add("frequency_unit")
    # Any other date, such as that of the last change, would pass for the end of the work.
    if (end := by_meaning.get("end")) and chosen[end][1].value <= 0.4 and headers.is_other_date(end.header):
        needless.add("end")
    return {column: each for column, each in chosen.items() if each[0] not in needless}


def _with_clocks(
    columns: Sequence[Column], chosen: dict[Column, tuple[str, Score]], fixed: Mapping[Column, str]
) -> dict[Column, tuple[str, Score]]:
    """A time of day belongs to the date on its left, whatever its header, and to no date that has one."""
    meanings = {column: meaning for column, (meaning, _) in chosen.items()} | dict(fixed)
    days = {meaning: column for column, meaning in meanings.items() if meaning in ("start", "end")}
    bare = {f"{side}_time": day for side, day in days.items() if day.share(_TIMED.search) < 0.1}
    kept = {c: each for c, each in chosen.items() if not each[0].endswith("_time") or each[0] in bare}
    for left, column in pairwise(columns):
        own = meanings.get(column, "_time")
        if column.clocks > 0.6 and own.endswith("_time") and column not in fixed and left.dates > 0.6:
            kept.pop(column, None)
            if (meaning := f"{meanings.get(left)}_time") in bare and meaning not in fixed.values():
                kept = {other: each for other, each in kept.items() if each[0] != meaning}
                kept[column] = meaning, Score(0.8, "it holds times of day, beside that date")
    return kept


def missing(tables: Sequence[TableGuess]) -> list[str]:
    """What keeps these tables from making a case."""
    lacks = []
    for table in tables:
        held = [column.meaning for column in table.columns if column.meaning]
        names = MEANINGS[table.role]
        opening = f"{table.key} is taken for the {ROLES[table.role]}, but"
        lacks += [
            f"{opening} no column is known as its {names[need[0]]}."
            for need in _NEEDS[table.role]
            if not {*need} & {*held}
        ]
        lacks += [
            f"{opening} two columns are given as its {names[meaning]}."
            for meaning in dict.fromkeys(held)
            if held.count(meaning) > 1 and meaning not in REPEATABLE
        ]
    if not any(table.role in ("pms", "orders") for table in tables):
        lacks.append("None of the files is known as a PM list or a work-order export, and one is needed.")
    return lacks
