"""Sorts the log's failures into failure modes: by a column, or else by the words of their descriptions."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from maintopt.importing.draft import OTHER, Confidence, ModeGroup
from maintopt.importing.guessing.log import FOLLOW_UP, Log
from maintopt.importing.guessing.pm_orders import objects_of
from maintopt.importing.interview import Interview
from maintopt.importing.listings import PLACEHOLDERS
from maintopt.importing.vocabulary import work
from maintopt.importing.vocabulary.parts import ASSEMBLIES, RANKS, concept, part_of
from maintopt.importing.vocabulary.spelling import stem, words_of
from maintopt.importing.writing.commented_yaml import bare
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.read.source.mapping import ValueMap
from maintopt.tabular.schema.wildcards import literal

_COLUMN, _WORDS, _BOTH = "the column", "the descriptions", "the column, and the description where it is empty"
_MOST_GROUPS = 40


@dataclass
class Modes:
    """Members are values of the column, or words, in lower case."""

    values: dict[str, str] = field(default_factory=dict)  # member: group
    words: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)  # values that name several members
    vague: set[str] = field(
        default_factory=set
    )  # groups that may be no component: symptoms, codes, mere words
    about: dict[str, set[frozenset[str]]] = field(default_factory=dict)  # the concepts that name each group
    failures: dict[str, Counter[str]] = field(default_factory=dict)  # by class, then group
    caught: dict[str, Counter[str]] = field(default_factory=dict)  # those of them that are follow-ups
    breakdowns: dict[str, list[int]] = field(default_factory=dict)  # the log's rows, by group
    groups: list[ModeGroup] = field(default_factory=list)


def concepts(text: str) -> frozenset[str]:
    return frozenset(map(concept, objects_of(text)))


def _name(text: str) -> str:
    """A list of modes is parted at commas and semicolons."""
    name = " ".join(text.replace(",", " ").replace(";", " ").split()).strip("[]{}*") or "unnamed"
    return OTHER if name.casefold() == OTHER else name


def group_failures(log: Log, pm_parts: Sequence[str], recipe: Recipe, interview: Interview) -> Modes:
    """`pm_parts` are the PM list's components, or its texts where it names none."""
    texts = Counter(log.texts[row] for row in log.failures)
    by_words, modes = _word_groups(texts, pm_parts), Modes()
    source = _source(log, by_words, pm_parts, interview)
    if source != _WORDS:
        modes.values, modes.lists = _value_groups(log)
    if source != _COLUMN:
        named = {concepts(group): group for group in reversed(modes.values.values()) if group != OTHER}
        modes.words = {word: named.get(concepts(group), group) for word, group in by_words.items()}
    for member, group in interview.corrections.groups.items():
        own = modes.values if source == _COLUMN or folded(member) in modes.values else modes.words
        own[folded(member)] = _name(group)
    entries = _entries(modes, source, _joined(texts))
    meanings = {_COLUMN: ("component",), _WORDS: ("text",), _BOTH: ("component", "text")}[source]
    recipe.take("mode", *meanings, values=entries)
    if "mode" not in recipe.columns:
        recipe.defaults["mode"] = OTHER
    _count(log, modes, entries, meanings, interview.corrections.groups)
    return modes


def _source(log: Log, by_words: Mapping[str, str], pm_parts: Sequence[str], interview: Interview) -> str:
    if "component" not in log.view:
        return _WORDS
    if "text" not in log.view:
        return _COLUMN
    components = log.view.texts("component")
    values = Counter(components[row] for row in log.failures)
    blank = sum(count for value, count in values.items() if _is_blank(value)) / max(values.total(), 1)
    wanted = {each for part in pm_parts for each in concepts(part)}
    listed = {*map(folded, pm_parts)}
    named = [value for value in values if folded(value) in listed or concepts(value) & wanted]
    worded = {group for group in by_words.values() if concepts(group) & wanted}
    if blank > 0.9 or (2 * len(named) < len(worded)):
        default, reason = _WORDS, "They name more of the components that the PMs work on."
    elif blank > 0.05 and by_words:
        default, reason = _BOTH, f"The column is empty for {blank:.0%} of the failures."
    else:
        default, reason = _COLUMN, "It is filled in for nearly all failures."
    text = f'Is what failed told by the column "{log.view.header("component")}", or by the descriptions?'
    return interview.ask("mode source", "modes", text, default, reason, (_COLUMN, _WORDS, _BOTH))


def _is_blank(value: str) -> bool:
    return not value or value.casefold() in PLACEHOLDERS


def pieces(value: str) -> list[str]:
    """The components in a cell that lists several, such as "Seal; Bearing"; else that cell alone."""
    sure = [each.strip() for each in re.split(r"[;|\n]", value) if each.strip()]
    loose = [each.strip() for each in re.split(r"[,/&+]| (?:and|und|y|и) ", value) if each.strip()]
    is_list = not sure[1:] and all(any(map(part_of, words_of(each))) for each in loose)
    return loose if is_list else sure


def _value_groups(log: Log) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Seal, SEAL and Seals are one. Values that only PMs have are groups too, with no failure yet."""
    components, names = log.view.texts("component"), dict[object, str]()
    found: dict[str, str] = {}
    lists: dict[str, list[str]] = {}
    failed = Counter(components[row] for row in log.failures)
    failing: dict[frozenset[str], str] = {}
    for cell, _ in (*failed.most_common(), *log.view.counts("component").most_common(200)):
        own = [] if _is_blank(cell) else pieces(cell)
        if own[1:]:
            lists[folded(cell)] = list(map(folded, own))
        for value in (value for value in own if folded(value) not in found):
            key, about = tuple(map(stem, folded(value).split())), concepts(value)
            if cell not in failed and about & RANKS.keys():
                # Else the PM's "mechanical seal" would seem never to fail, while "seal" does.
                alike = {
                    name for other, name in failing.items() if other & about & RANKS.keys() and other <= about
                }
                names |= {key: alike.pop()} if len(alike) == 1 and key not in names else {}
            found[folded(value)] = OTHER if work.UNKNOWN(value) else names.setdefault(key, _name(value))
            if cell in failed:
                failing[about] = found[folded(value)]
    return found, lists


def _word_groups(texts: Counter[str], pm_parts: Sequence[str]) -> dict[str, str]:
    """Known components, what the PMs work on, and failing those the commonest words, in that order."""
    words: Counter[str] = Counter()
    for text, count in texts.items():
        for word in set(words_of(text)):
            words[word] += count
    spelt: dict[str, list[str]] = defaultdict(list)
    for word, _ in sorted(words.items(), key=lambda each: (-each[1], each[0])):
        spelt[concept(word)].append(word)
    found: dict[str, str] = {}
    objects = list(dict.fromkeys(tuple(objects_of(part)) for cell in pm_parts for part in pieces(cell)))[
        :2000
    ]
    ends = Counter(concept(word) for own in objects if own[1:] for word in own if part_of(word))
    joined = _joined(texts)
    for own in objects:
        parts = [concept(word) for word in own if part_of(word)]
        phrase = " ".join(own).removesuffix("s")
        # "Inlet valve" and "outlet valve" are two modes, and "control card" is a better name than "card".
        forms = {phrase.replace(" ", gap) for gap in (" ", "-", "")}  # photo eye, photo-eye, photoeye
        if own[1:] and len(parts) < 2 and (times := sum(map(joined.count, forms))):
            alone = sum(joined.count(word) for word in spelt[parts[0]][:1]) if parts else 0
            if not parts or ends[parts[0]] > 1 or times >= alone:
                found |= {form: phrase.capitalize() for form in sorted(forms) if form in joined}
    phrased = {word for phrase in found for word in words_of(phrase)}
    wanted = [concept(word) for own in objects if not any(map(part_of, own)) for word in own]
    known = sorted(spelt.keys() & RANKS.keys(), key=RANKS.__getitem__)
    order = [*(each for each in known if each not in ASSEMBLIES), *wanted, *known]
    covered = sum(words[word] for each in dict.fromkeys(order) for word in spelt.get(each, ()))
    if covered < 0.7 * texts.total():
        order += [each for each in spelt if _may_name_part(spelt[each], words, texts.total())][
            : _MOST_GROUPS // 2
        ]
    for each in dict.fromkeys(order):
        own_words = [word for word in spelt.get(each, ()) if word not in phrased and len(word) > 2]
        if own_words and not (each not in RANKS and work.MACHINES(own_words[0])):
            found |= dict.fromkeys(own_words, own_words[0].capitalize())
    return found


def _joined(texts: Counter[str]) -> str:
    return "\n".join(folded(text) for text, _ in texts.most_common(5000))


def _may_name_part(spellings: list[str], words: Counter[str], failures: int) -> bool:
    if not spellings:
        return False
    word, count = spellings[0], sum(words[each] for each in spellings)
    common = max(5, 0.01 * failures) <= count <= 0.6 * failures
    return (
        common
        and len(word) > 3
        and bool(objects_of(word))
        and not (work.FAILED(word) or work.FOLLOW_UP(word))
    )


def _patterns(word: str, groups: Mapping[str, str], texts: str) -> list[str]:
    """Where a word also stands within others, as rope in propel, it is looked for by itself."""
    holders = set(re.findall(rf"(?<![^\W\d_])[^\W\d_]*?{re.escape(word)}[^\W\d_]*", texts))
    if len(word) > 3 and all(
        groups.get(each, groups[word] * (" " in word)) == groups[word] for each in holders
    ):
        return [f"*{literal(word)}*"]
    around = Counter(re.findall(rf"(^|[\W\d_]){re.escape(word)}($|[\W\d_])", texts))
    edges = [(" ", " "), ("", " "), (" ", ""), ("", ""), *(each for each, _ in around.most_common(12))]
    sides = ((literal(before.strip("\n")), literal(after.strip("\n"))) for before, after in edges)
    return [f"{'*' * bool(left)}{left}{literal(word)}{right}{'*' * bool(right)}" for left, right in sides]


def _entries(modes: Modes, source: str, texts: str) -> Entries:
    entries = Entries()
    listed = {cell: [*dict.fromkeys(modes.values[each] for each in own)] for cell, own in modes.lists.items()}
    for value, groups in ({value: [group] for value, group in modes.values.items()} | listed).items():
        entries.exact(value, [*groups] if groups[1:] else groups[0])
    for value, groups in (listed | {value: [group] for value, group in modes.values.items()}).items():
        if source == _BOTH and groups != [OTHER]:
            entries.pattern(f"{literal(value)}; *", [*groups] if groups[1:] else groups[0])
    for word, group in modes.words.items():
        for pattern in _patterns(word, modes.words, texts):
            entries.pattern(pattern, group)
    return entries.pattern(ANY, OTHER, "So that no failure is lost")


def _count(
    log: Log, modes: Modes, entries: Entries, meanings: Iterable[str], given: Mapping[str, str]
) -> None:
    """By the very entries that the case will read."""
    value_map, columns = ValueMap(entries.tree, "", (), False), [log.view.texts(each) for each in meanings]
    known: dict[str, list[str]] = {}
    texts: dict[str, Counter[str]] = defaultdict(Counter)
    for row in log.failures:
        cell = "; ".join(column[row] for column in columns if column[row])
        if cell not in known:
            meant = bare(entries.tree[value_map.entry(cell) or ANY])
            known[cell] = list(map(str, meant if isinstance(meant, list) else [meant]))
        for group in known[cell]:
            modes.failures.setdefault(log.class_of(row), Counter())[group] += 1
            if log.sorts[row] == FOLLOW_UP:
                modes.caught.setdefault(log.class_of(row), Counter())[group] += 1
            else:
                modes.breakdowns.setdefault(group, []).append(row)
            texts[group][log.texts[row]] += 1
    members: dict[str, list[str]] = defaultdict(list)
    for member, group in (*modes.values.items(), *modes.words.items()):
        members[group] += [member] * (member not in members[group])
    moved = {*map(folded, given)}
    for group in sorted({*members, OTHER}, key=lambda name: (name == OTHER, -texts[name].total(), name)):
        own_members, seen = members[group], texts[group]
        modes.about[group] = {*map(concepts, (group, *own_members)), *_told(seen)} - {frozenset()}
        sure: Confidence
        if group == OTHER:
            sure, reason = "high", "All that no other group holds."
        elif moved >= {*own_members}:
            sure, reason = "given", "You said so."
        elif own_members[0] in modes.values:
            sure, reason = "high", "A value of the column."
        elif any(map(part_of, words_of(own_members[0]))):
            sure, reason = "medium", "A component that the descriptions name."
        else:
            sure, reason = "low", "A word of the descriptions, which may be no component."
        is_part = any(each & RANKS.keys() for each in modes.about[group])
        is_symptom = work.FAILED(group) or work.SYMPTOMS(group) or re.search(r"[0-9]", group)
        if not is_part and sure != "given" and (sure == "low" or is_symptom):
            modes.vague.add(group)
        samples = tuple(text[:80] for text, _ in seen.most_common(3) if text)
        failures = len(modes.breakdowns.get(group, ()))
        caught = seen.total() - failures
        modes.groups.append(ModeGroup(group, tuple(own_members), failures, samples, reason, sure, caught))
    del modes.about[OTHER]


def _told(texts: Counter[str]) -> list[frozenset[str]]:
    """The component that nearly all of a group's descriptions name: what a bare code stands for."""
    parts: Counter[str] = Counter()
    for text, count in (common := texts.most_common(200)):
        for part in filter(None, set(map(part_of, words_of(text)))):
            parts[part] += count
    total = sum(count for _, count in common)
    usual = [part for part, count in parts.items() if count >= 0.8 * total]
    return [frozenset([min(usual, key=RANKS.__getitem__)])] if usual else []
