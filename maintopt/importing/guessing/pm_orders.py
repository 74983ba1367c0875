"""Which work orders are which PM, where the log words them otherwise than the PM list."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import lru_cache

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.importing.guessing.log import PM, Log
from maintopt.importing.interview import Interview
from maintopt.importing.views import View
from maintopt.importing.vocabulary import work
from maintopt.importing.vocabulary.parts import RANKS, concept, part_of
from maintopt.importing.vocabulary.spelling import words_of
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema.wildcards import literal

_MOST_PATTERNS = 300  # each is tried on every text of the log
_MOST_STRAYS = 5000  # texts that are no PM, after which no more are searched for a likeness
_DEEDS = (work.RENEWS, work.INSPECTS, work.CARE, work.ADJUSTS)


def objects_of(text: str) -> list[str]:
    """The words of a PM's text that may name what it works on."""
    return [
        word
        for word in words_of(text)
        if part_of(word) or not (len(word) < 3 or work.FILLER(word) or any(deed(word) for deed in _DEEDS))
    ]


@lru_cache(maxsize=20_000)
def _gist(text: str) -> tuple[tuple[bool, ...], frozenset[str]]:
    """Equal for "Replace seal" and "Seal replacement, P-101"."""
    return tuple(deed(text) for deed in _DEEDS), frozenset(map(concept, objects_of(text)))


def match_orders(log: Log, pms: View, recipe: Recipe, interview: Interview) -> None:
    """Sets `log.done`, and maps the log's texts to the PM list's."""
    numbered: dict[str, set[str]] = defaultdict(set)
    for number, text in zip(pms.texts("number"), pms.texts("text"), strict=True):
        numbered[number].add(folded(text))
    numbers = log.view.texts("pm_number")
    known: dict[tuple[str, str, tuple[str, ...]], str | None] = {}
    meant: dict[str, Counter[str]] = defaultdict(Counter)
    strays: Counter[str] = Counter()
    for row in log.by_sort[PM] if log.pm_texts else ():
        text, own = log.texts[row], tuple(log.pms_of(row))
        if (key := (text, numbers[row], own)) not in known:
            by_number = numbered.get(numbers[row], set()) if numbers[row] else set()
            known[key] = log.pm_named(row) or _only(by_number)
            if not known[key] and len(strays) < _MOST_STRAYS:
                known[key] = pm_like(log, row)
        if (name := known[key]) and name in log.pm_texts:
            log.done.setdefault(name, []).append(row)
            meant[text][name] += 1
        else:
            strays[text] += 1
    others = {text: min(names) for text, names in meant.items() if text and len(names) == 1}
    others = {text: name for text, name in others.items() if name != folded(text)}
    for names in (names for names in meant.values() if len(names) > 1):  # no source could tell them apart
        for name in names:
            log.done.pop(name, None)
    held = sorted({name for text, name in others.items() if name in folded(text)}, key=lambda t: (-len(t), t))
    entries, by_pattern = Entries(), set(held) if len(held) <= _MOST_PATTERNS else set()
    for text, name in others.items():
        if not (name in by_pattern and name in folded(text)):
            entries.exact(text, log.pm_texts[name])
    for text in (text for text in log.pm_texts if any(name in text and name != text for name in by_pattern)):
        entries.exact(log.pm_texts[text], log.pm_texts[text])
    for name in (name for name in held if name in by_pattern):
        entries.pattern(f"*{literal(name)}*", log.pm_texts[name])
    recipe.take("text", "text", values=entries and entries.pattern(ANY, ANY))
    if others:
        pairs = some_of((f'"{text}" is "{log.pm_texts[name]}"' for text, name in others.items()), 3)
        interview.notes.append(f"The log words some PMs otherwise than the PM list: {pairs}.")
    if strays:
        named = some_of((f'"{text}"' for text, _ in strays.most_common()), 4)
        interview.notes.append(
            f"No PM line is known for {phrases.count(strays.total(), 'planned work order')}: {named}."
        )


def _only(names: Collection[str]) -> str | None:
    return min(names) if len(names) == 1 else None


def without_tag(text: str, tag: str) -> str:
    """ "Inspect belt" for "Inspect belt on CV-200"."""
    if len(tag) < 3 or tag.casefold() not in text.casefold() or not re.search(r"[0-9]", tag):
        return text
    before = r"(?:\b(?:on|of|for|at|an|am|von|für|de|en|на) )?[(\[]?"
    rest = re.sub(rf"{before}(?<![\w-]){re.escape(tag)}(?![\w-])[)\]]?", " ", text, flags=re.IGNORECASE)
    return " ".join(rest.split()).strip(" -–:,;/") or text


def pm_like(log: Log, row: int) -> str | None:
    """The one PM of its asset that a row words otherwise, or more briefly."""
    text, own = without_tag(log.texts[row], log.assets[row]), log.pms_of(row)
    same = [each for each in own if _same_work(each, text)]
    return _only(same or [each for each in own if _shortens(each, text)])


@lru_cache(maxsize=20_000)
def _shortens(pm: str, text: str) -> bool:
    """As "Mech seal changeout" does "Replace mechanical seal". A renewal must name all its parts."""
    (deeds, objects), (own_deeds, own) = _gist(pm), _gist(" ".join(words_of(text)))
    if not (own and any(deeds) and deeds == own_deeds):
        return False
    if work.RENEWS(pm) and (objects - own) & RANKS.keys():
        return False
    return all(
        word in objects or any(each.startswith(word) for each in objects - RANKS.keys()) for word in own
    )


def _same_work(pm: str, text: str) -> bool:
    deeds, objects = _gist(pm)
    return bool(objects) and any(deeds) and (deeds, objects) == _gist(" ".join(words_of(text)))
