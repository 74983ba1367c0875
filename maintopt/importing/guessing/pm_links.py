"""What each PM does, to which failure modes, and whether it needs a stop. In doubt, it is kept."""

from __future__ import annotations

import math
import re
from bisect import bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from maintopt.case.register.routine_schema import TO_DECIDE
from maintopt.errors import InputError, some_of, suggest
from maintopt.importing.draft import OTHER, Action, PmCorrection, PmGuess
from maintopt.importing.guessing.log import Log
from maintopt.importing.guessing.modes import Modes, concepts, pieces
from maintopt.importing.guessing.pm_lines import PmLines
from maintopt.importing.listings import reads
from maintopt.importing.vocabulary import work
from maintopt.importing.vocabulary.headers import SAYS_CONDITION
from maintopt.importing.vocabulary.parts import ASSEMBLIES, RANKS, part_of
from maintopt.importing.vocabulary.spelling import words_of
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style

_MOST_UNTOLD = (
    0.35  # of a class's failures. Beyond it, too many of them may be the very ones that a PM prevents
)
_FILTER_FAILURES = 5  # with so many, a filter is a component that fails like any other
_FEW = 3

# What would let the log judge a PM
_RECORD = "record the failed component on each breakdown."
_SAY = "if you know which failures it prevents, give it their modes, and the action inspect or renew."
_REWORD = "give each of an asset's PMs a text of its own."
_MERGE = "merge the two failure modes if they are one, or else give this PM its action and modes."
_FOLLOW_UPS = "give repairs that follow an inspection a work type of their own."
_EXPORT = "export the PM work orders too, worded as on the PM list."


class _Link(NamedTuple):
    action: Action
    modes: tuple[str, ...]
    reason: str
    needs: str = ""


def _kept(reason: str, needs: str = "") -> _Link:
    return _Link("keep", (), reason, needs)


def _unnamed(count: int, failures: Counter[str]) -> str:
    return (
        f"{count:,} of the {failures.total():,} failures of its assets name no component, so the log cannot "
        "show what it prevents."
    )


@dataclass(frozen=True)
class Pm:
    """The lines of one text and component."""

    text: str
    component: str
    rows: Sequence[int]
    classes: frozenset[str]
    key: str


def pms_of(lines: PmLines, classes: Mapping[str, str]) -> list[Pm]:
    components = lines.view.texts("component")
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in lines.carried:
        rows[folded(lines.texts[row]), folded(components[row])].append(row)
    split = Counter(text for text, _ in rows)
    found = []
    for (known, _), own in rows.items():
        text, component = " ".join(lines.texts[own[0]].split()), components[own[0]]
        key = f"{text} [{component}]" if split[known] > 1 and component else text
        reached = frozenset(classes.get(lines.tags[row], lines.tags[row]) for row in own)
        found.append(Pm(text, component, own, reached, key))
    return found


@dataclass
class Linker:
    lines: PmLines
    pms: Sequence[Pm]
    log: Log | None
    modes: Modes

    def __post_init__(self) -> None:
        times = Counter((self.lines.tags[row], folded(self.lines.texts[row])) for row in self.lines.carried)
        self.repeated = {key for key, count in times.items() if count > 1}
        self.inspections: dict[str, set[frozenset[str]]] = defaultdict(set)
        for pm in (pm for pm in self.pms if _deed(pm.text) == "inspect"):
            for own in pm.classes:
                self.inspections[own].add(concepts(pm.text))

    def guesses(self, corrections: Mapping[str, PmCorrection]) -> dict[str, PmGuess]:
        found = {}
        for pm in self.pms:
            action, modes, reason, needs = self._link(pm)
            found[pm.key] = PmGuess(pm.key, len(pm.rows), action, modes, reason, *self._stop(pm), needs=needs)
        for pm, rival in self._rivals(found):
            reason = f'The log cannot tell its component from that of "{rival}".'
            found[pm.key] = replace(found[pm.key], action="keep", modes=(), reason=reason, needs=_RECORD)
        for pm in self.pms:
            kept = found[pm.key].action == "keep"
            if self.log and not (_reason_to_keep(pm) if kept else pm.component):
                found[pm.key] = replace(found[pm.key], confidence="low" if kept else "medium")
        return {key: self._corrected(guess, corrections.get(key)) for key, guess in found.items()}

    def _corrected(self, guess: PmGuess, given: PmCorrection | None) -> PmGuess:
        if given and given.stop is not None:
            guess = replace(guess, stop=given.stop, stop_reason="You said so.")
        if not given or (given.action is None and given.modes is None):
            return guess
        action = given.action or guess.action
        names = () if action == "keep" else guess.modes if given.modes is None else tuple(given.modes)
        known = [group.name for group in self.modes.groups]
        for name in (name for name in names if name not in known):
            raise InputError(f'"{name}", given for "{guess.key}", is no failure mode. {suggest(name, known)}')
        if action != "keep" and not names:
            return replace(guess, action="keep", modes=(), reason=f"To {action}, it needs a failure mode.")
        return replace(guess, action=action, modes=names, reason="You said so.", confidence="given", needs="")

    def _link(self, pm: Pm) -> _Link:
        if reason := _reason_to_keep(pm):
            return _kept(reason)
        if self.log is None:
            return _kept("There is no log to judge it by.")
        action = _deed(pm.text)
        failures, caught = (_pooled(each, pm.classes) for each in (self.modes.failures, self.modes.caught))
        names, how = self._named(pm, failures)
        told = f"Its text says that it {action}s"
        if (
            action == "keep"
            and not (work.RENEWS(pm.text) or self._stop(pm)[0])
            and any(map(caught.get, names))
        ):
            action, told = "inspect", "It needs no stop, follow-ups tell what it finds"
        if action == "keep":
            return _kept("Its text does not say whether it inspects or renews.", _SAY)
        text = folded(pm.text)
        if 4 * sum((self.lines.tags[row], text) in self.repeated for row in pm.rows) > len(pm.rows):
            return _kept("Assets have it more than once, and the log cannot tell which was done.", _REWORD)
        if work.FILTERS(pm.text) and sum(failures[name] for name in names) < _FILTER_FAILURES:
            return _kept("A filter guards other parts, and no log shows what it prevents.")
        if action == "inspect" and not names and not pm.component:
            names, how = self._seen_by(pm, caught)
        if not names:
            if failures[OTHER] > max(_MOST_UNTOLD * failures.total(), 2):
                return _kept(_unnamed(failures[OTHER], failures), _RECORD)
            return _kept(how or "It names no component that the log knows.", _SAY)
        # With hardly a failure of its own, its modes may be logged under a symptom.
        rare = sum(failures[name] for name in names) < _FEW
        untold = sum(failures[name] for name in {OTHER, *(self.modes.vague if rare else ())} - {*names})
        if untold > max(_MOST_UNTOLD * failures.total(), 2):
            return _kept(_unnamed(untold, failures), _RECORD)
        if rare and (twin := self._twin(names, failures)):
            return _kept(f'Its failures may be logged as "{twin}".', _MERGE)
        if action == "inspect" and not self.modes.caught:
            return _kept("The log has no follow-ups to show what it finds.", _FOLLOW_UPS)
        if action == "inspect" and not any(map(caught.get, names)):
            # It would seem to catch nothing, and be dropped.
            if self.log.worded_follow_ups and any(map(failures.get, names)):
                return _kept(
                    "What it finds may be logged as breakdowns: no work type parts them.", _FOLLOW_UPS
                )
            if _come_just_after(self.log, text, [r for n in names for r in self.modes.breakdowns.get(n, ())]):
                return _kept("Breakdowns come just after it, so they may be what it finds.", _FOLLOW_UPS)
        if action == "renew" and text not in self.log.done:
            return _kept("No work order is known as this PM, so the ages of its parts are unknown.", _EXPORT)
        return _Link(action, names, f"{told}, and {how}.")

    def _twin(self, names: Sequence[str], failures: Counter[str]) -> str:
        """Another mode of these assets that names the same kind of part, and has failures."""
        parts = {
            name: frozenset[str]().union(*about) & RANKS.keys() for name, about in self.modes.about.items()
        }
        own = frozenset[str]().union(*(parts.get(name, ()) for name in names)) - ASSEMBLIES
        return next((name for name in failures if name not in names and own & parts.get(name, set())), "")

    def _named(self, pm: Pm, failures: Counter[str]) -> tuple[tuple[str, ...], str]:
        """The groups that its component or its text names."""
        own = [self.modes.values.get(folded(each), OTHER) for each in pieces(pm.component)]
        if own and OTHER not in own:
            more = self._matching(concepts(pm.text) - concepts(pm.component) - ASSEMBLIES, failures)
            return tuple(dict.fromkeys([*own, *more])), "its component is one of the log's"
        for text, how in (
            (pm.component, "its component is one of the log's"),
            (pm.text, "names what it works on"),
        ):
            wanted = concepts(text)
            if wanted & (RANKS.keys() - ASSEMBLIES) and not (work.AND(text) or pieces(text)[1:]):
                wanted -= ASSEMBLIES  # "motor bearing" is the bearing alone
            if names := self._matching(wanted, failures):
                told = {each for name in names for about in self.modes.about[name] for each in about}
                if unknown := [
                    w for w in words_of(text) if (part := part_of(w)) in wanted and part not in told
                ]:
                    return (), f"It also works on {some_of(unknown)}, of which the log says nothing."
                return names, how
        return (), ""

    def _matching(self, wanted: frozenset[str], failures: Counter[str]) -> tuple[str, ...]:
        about = self.modes.about
        whole = {
            name: max(fitting, key=len)
            for name, own in about.items()
            if (fitting := [each for each in own if each <= wanted])
        }
        # Of "valve" and "inlet valve", the closer. Of two alike, that which these assets have had.
        names = [name for name in whole if not any(whole[name] < other for other in whole.values())]
        names = [
            n for n in names if failures[n] or not any(failures[o] and whole[o] == whole[n] for o in names)
        ]
        parts = (wanted & RANKS.keys()).difference(*(whole[name] for name in names if failures[name]))
        loose = [name for name in about if failures[name] and any(each & parts for each in about[name])]
        return tuple(dict.fromkeys([*(n for n in names if failures[n] or not loose), *loose]))

    def _seen_by(self, pm: Pm, caught: Counter[str]) -> tuple[tuple[str, ...], str]:
        """For an inspection that names no component: those whose follow-ups it can have raised."""
        found = [name for name in caught if name != OTHER]
        sees = {part for technique, parts in work.TECHNIQUES if technique(pm.text) for part in parts}
        if names := [name for name in found if any(each & sees for each in self.modes.about[name])]:
            return tuple(names), "its technique can see these"
        if found and all(len(self.inspections[own]) == 1 for own in pm.classes):
            return tuple(found), "no other inspection can have raised these follow-ups"
        return (), ""

    def _rivals(self, found: Mapping[str, PmGuess]) -> list[tuple[Pm, str]]:
        """Two renewals of one mode, as of an inner and an outer seal, would each look needless."""
        first: dict[tuple[str, str], Pm] = {}
        rivals: dict[str, tuple[Pm, str]] = {}
        for pm in (pm for pm in self.pms if found[pm.key].action == "renew"):
            for key in ((self.lines.tags[row], name) for row in pm.rows for name in found[pm.key].modes):
                other = first.setdefault(key, pm)
                if other is not pm and found[other.key].modes == found[pm.key].modes:
                    rivals |= {pm.key: (pm, other.key), other.key: (other, pm.key)}
        return list(rivals.values())

    def _stop(self, pm: Pm) -> tuple[bool, str]:
        view, log = self.lines.view, self.log
        if meaning := stop_column(self.lines):
            cells, stops = view.texts(meaning), stop_values(self.lines, meaning)
            if said := [stops[cells[row]] for row in pm.rows if cells[row] in stops]:
                return 2 * sum(said) >= len(said), f'"{view.header(meaning)}" says so.'
        if log and "downtime" in log.view:
            rows = log.done.get(folded(pm.text), [])
            if down := [each for each in map(log.was_down, rows[-200:]) if each is not None]:
                return 2 * sum(down) >= len(
                    down
                ), f"{sum(down)} of its last {len(down)} work orders had downtime."
        stop = work.NEEDS_STOP(pm.text) or _deed(pm.text) == "renew" or work.RENEWS(pm.text)
        light = work.INSPECTS(pm.text) or work.CARE(pm.text)
        return stop or not light, "Such work usually does." if stop or not light else "Such work seldom does."


def _come_just_after(log: Log, pm: str, breakdowns: Sequence[int]) -> bool:
    """Whether too many for chance fall in the first quarter of the time between two of this PM."""
    breakdowns = breakdowns[:: len(breakdowns) // 200 + 1]
    done: dict[str, list[float]] = {log.assets[row]: [] for row in breakdowns}
    for row in log.done.get(pm, ()):
        if log.assets[row] in done and (day := log.day(row)):
            insort(done[log.assets[row]], day)
    early = []
    for row in breakdowns:
        days = done[log.assets[row]]
        if (day := log.day(row)) and 0 < (at := bisect_right(days, day + 0.5)) < len(days):
            early.append(day - days[at - 1] <= (days[at] - days[at - 1]) / 4)
    n = len(early)  # a one-sided binomial test
    return sum(math.comb(n, k) * 0.25**k * 0.75 ** (n - k) for k in range(sum(early), n + 1)) < 0.02


def _pooled(counts: Mapping[str, Counter[str]], classes: frozenset[str]) -> Counter[str]:
    return sum((counts.get(own, Counter()) for own in sorted(classes)), Counter[str]())


def _reason_to_keep(pm: Pm) -> str:
    text = work.SAMPLING.removed_from(pm.text)  # a sample of oil is an inspection, and puts no oil in
    if work.DUTY(text):
        return "It may be a legal or safety duty."
    if any(work.PROTECTION(each) or work.DUTY(each) for each in (text, pm.component, *pm.classes)):
        return "It guards against a hidden failure, which a quiet log does not show."
    if work.LUBRICATES(text):
        return "It includes lubrication or cleaning, and no log shows what those prevent."
    if work.ADJUSTS(text):
        return "It includes adjustment, and no log shows what that prevents."
    return ""


def _deed(text: str) -> Action:
    renews, inspects = work.RENEWS(text), work.INSPECTS(work.RENEWS.removed_from(text)) or work.SAMPLING(text)
    if renews and work.IF_NEEDED(text):
        return "inspect"
    if renews and inspects and not (work.AND(text) or re.search(r"[,;/&+]", text)):
        first, *_, last = words_of(text) * 2  # the other word is part of a name, as in "Replace check valve"
        verb = first if work.RENEWS(first) or work.INSPECTS(first) else last
        renews, inspects = work.RENEWS(verb), work.INSPECTS(verb)
    return "keep" if renews == inspects else "renew" if renews else "inspect"


def stop_column(lines: PmLines) -> str:
    return next((meaning for meaning in ("stop", "online") if meaning in lines.view), "")


def stop_values(lines: PmLines, meaning: str) -> dict[str, bool]:
    """Whether each of the column's values says that a stop is needed."""
    found, values = {}, lines.view.counts(meaning)
    for value in filter(None, values):
        if reads(cell_types.flag, value) and value.casefold() not in ("on", "off"):
            yes = cell_types.flag(value, Style())
            found[value] = yes == (meaning == "stop" and not SAYS_CONDITION(lines.view.header(meaning)))
        elif work.RUNNING(value) or work.STOPPED(value) or value.casefold() in ("on", "off"):
            found[value] = not (work.RUNNING(value) or value.casefold() == "on")
    if "" in values and len(values) == 2 and found:  # a column of ticks
        found[""] = not next(iter(found.values()))
    return found


def write_links(linker: Linker, guesses: Mapping[str, PmGuess], recipe: Recipe) -> None:
    by_component = any(pm.key != pm.text for pm in linker.pms)
    name = recipe.columns["name"][0]
    actions, modes, online, reasons = Entries(), Entries(), Entries(), Entries()
    typed = linker.lines.view.texts(name)
    spellings = [(pm, text) for pm in linker.pms for text in dict.fromkeys(typed[row] for row in pm.rows)]
    for pm, text in spellings:
        guess, cells = guesses[pm.key], list(filter(None, (text, pm.component if by_component else "")))
        actions.exact(" ".join(cells), guess.action, "" if guess.action == "keep" else guess.reason)
        if guess.action == "keep":
            needs = guess.needs and f" {TO_DECIDE} {guess.needs}"
            reasons.exact(" ".join(cells), guess.reason + needs)
        if guess.modes:
            modes.exact("; ".join(cells), list(guess.modes))
        online.exact(text, "false" if guess.stop else "true", guess.stop_reason)
    meanings = (name, "component") if by_component else (name,)
    recipe.take("action", *meanings, values=actions.pattern(ANY, "keep", "A text that is new"))
    recipe.take("modes", *meanings, values=modes.pattern(ANY, None))
    if reasons:
        recipe.take("why_kept", *meanings, values=reasons.pattern(ANY, None))
    meaning = stop_column(linker.lines)
    stops = stop_values(linker.lines, meaning) if meaning else {}
    cells = linker.lines.view.texts(meaning)
    corrected = any(guess.stop_reason == "You said so." for guess in guesses.values())
    if stops and not corrected and all(cells[row] in stops for row in linker.lines.carried):
        name, online = meaning, Entries()
        for value, stop in stops.items():
            online.exact(value, "false" if stop else "true")
    recipe.take("online", name, values=online.pattern(ANY, "false"))
