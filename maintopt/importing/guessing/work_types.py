"""Which work types are breakdowns, PMs and follow-ups, and which statuses are no work done."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.importing.guessing.log import BREAKDOWN, FOLLOW_UP, NEITHER, PM, Log
from maintopt.importing.guessing.pm_orders import pm_like
from maintopt.importing.interview import Interview
from maintopt.importing.listings import reads
from maintopt.importing.vocabulary import work
from maintopt.importing.vocabulary.headers import SAYS_PLANNED
from maintopt.importing.vocabulary.spelling import words_of
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.read.source.mapping import ValueMap
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.wildcards import literal
from maintopt.units import shown

NO_TYPE = "no type"
_SAMPLE = 300  # work orders of a type whose texts are read
_SOON = (3, 7, 14, 21, 45)  # days within which a repair may follow the inspection that called for it
_COUNT, _LEAVE = "count", "leave out"


def sort_work(log: Log, recipe: Recipe, interview: Interview) -> dict[str, tuple[str, str]]:
    """Each work type with what it is and why. Sets `log.sorts`."""
    if "kind" in log.view:
        recipe.take("kind", "kind")
        kinds = [kind or NO_TYPE for kind in log.view.texts("kind")]
        if NO_TYPE in kinds:
            recipe.defaults["kind"] = NO_TYPE
    else:
        kinds = _kinds_from_texts(log, recipe, interview)
    rows: dict[str, list[int]] = defaultdict(list)
    first: dict[str, str] = {}
    spelt = {kind: first.setdefault(folded(kind), kind) for kind in dict.fromkeys(kinds)}
    for row, kind in enumerate(kinds):
        rows[spelt[kind]].append(row)
    judge, found = _Judge(log), {}
    for kind, own in sorted(rows.items(), key=lambda each: -len(each[1])):
        default, reason = judge.sort_of(kind, own)
        example = log.texts[own[len(own) // 2]][:60]
        such = f', such as "{example}"' if example else ""
        text = f'What is work type "{kind}" ({phrases.count(len(own), "work order")}{such})?'
        choices = (BREAKDOWN, PM, FOLLOW_UP, NEITHER)
        answer = interview.ask(f"work type {kind}", "work types", text, default, reason, choices)
        found[kind] = answer, interview.why()
    log.sorts = [found[spelt[kind]][0] for kind in kinds]
    _leave_out_undone(log, recipe, interview, [kind for kind in found if found[kind][0] != BREAKDOWN])
    return found


def _kinds_from_texts(log: Log, recipe: Recipe, interview: Interview) -> list[str]:
    if "text" not in log.view:
        recipe.defaults["kind"] = BREAKDOWN
        files = [part.listing.path.name for part in log.view.parts]
        planned = [name for name in files if not work.FAILED(name) and not work.BREAKDOWN(name)]
        where = some_of(dict.fromkeys(planned or files))
        interview.notes.append(
            "The log has no work types or descriptions, so all of it is one kind of work, and is taken for "
            f"breakdowns. That is only a guess: if {where} also holds planned work, the failures, the MTBF "
            "and the back-test are wrong. Add a column for the work type, or import only the breakdowns."
        )
        return [BREAKDOWN] * len(log.texts)
    entries, log.worded_follow_ups = Entries(), True
    words = Counter(word for text in log.texts[:: len(log.texts) // 20_000 + 1] for word in words_of(text))
    for text in log.pm_texts.values():
        entries.exact(text, PM)
    for phrase in _phrases(log.texts, work.FOLLOW_UP):
        entries.pattern(f"*{phrase}*", FOLLOW_UP)
    for word in (word for word in words if len(word) > 3 and work.FAILED(word)):
        entries.pattern(f"*{word}*", BREAKDOWN)
    for text in list(log.pm_texts.values())[:300]:
        entries.pattern(f"*{literal(text)}*", PM)
    for word in (word for word in words if len(word) > 3 and _is_routine(word)):
        entries.pattern(f"*{word}*", PM)
    entries.pattern(ANY, BREAKDOWN)
    recipe.take("kind", "text", values=entries)
    interview.notes.append(
        "The log has no work types, so they are told from the descriptions. What reads as no PM is a "
        "breakdown."
    )
    value_map = ValueMap(entries.tree, "", (), False)
    sorts = {text: str(entries.tree[value_map.entry(text) or ANY]) for text in set(log.texts)}
    return [sorts[text] for text in log.texts]


def _phrases(texts: Sequence[str], test: Callable[[str], bool]) -> list[str]:
    """The words, and pairs of words, that pass the test, as these texts spell them."""
    found: dict[str, None] = {}
    for text, _ in Counter(texts).most_common(2000):
        pairs = re.findall(r"(?=\b((\w+)[ -](\w+)))", folded(text)) if test(text) else []
        found |= dict.fromkeys(word for word in words_of(text) if pairs and len(word) > 3 and test(word))
        found |= dict.fromkeys(
            pair for pair, one, other in pairs if test(pair) and not (test(one) or test(other))
        )
    return list(found)


def follow_ups_by_text(log: Log, interview: Interview) -> list[str]:
    """Patterns for them, where they share a work type with breakdowns. Sets those rows' sort."""
    rows = [row for row, sort in enumerate(log.sorts) if sort == BREAKDOWN]
    found = [] if FOLLOW_UP in log.sorts else _phrases([log.texts[row] for row in rows], work.FOUND)
    text = f"Are work orders that say {some_of(map(shown, found))} follow-ups?"
    reason = "They tell of what an inspection found."
    if (
        not found
        or interview.ask("follow-ups by text", "work types", text, "yes", reason, ("yes", "no")) == "no"
    ):
        return []
    log.worded_follow_ups = True
    for row in rows:
        if any(phrase in folded(log.texts[row]) for phrase in found):
            log.sorts[row] = FOLLOW_UP
    return [f"*{phrase}*" for phrase in found]


def _is_routine(text: str) -> bool:
    return work.INSPECTS(text) or work.CARE(text) or work.PREVENTIVE(text)


@dataclass
class _Judge:
    log: Log

    def sort_of(self, kind: str, rows: list[int]) -> tuple[str, str]:
        log, sample = self.log, rows[:: len(rows) // _SAMPLE + 1]
        texts = Counter(log.texts[row] for row in sample)

        def share(test: Callable[[str], object]) -> float:
            return sum(count for text, count in texts.items() if test(text)) / len(sample)

        listed = sum(bool(log.pm_named(row)) for row in sample) / len(sample)
        failed, found = share(work.FAILED), share(work.FOLLOW_UP)
        if work.FOLLOW_UP(kind):
            return FOLLOW_UP, "Its name says so."
        if work.BREAKDOWN(kind):
            return BREAKDOWN, "Its name says so."
        if found > 0.6 and listed < 0.5:
            return FOLLOW_UP, "Its descriptions tell of what an inspection found."
        if listed > 0.5 and not work.CORRECTIVE(kind):
            return PM, "Its descriptions are those of the PM list."
        if flagged := self._by_flag(kind):
            return flagged
        repairs = work.CORRECTIVE(kind) or share(_is_routine) <= 0.5  # a find may name its inspection
        if log.pm_texts and repairs and self._follows_inspections(sample):
            return FOLLOW_UP, "Nearly all of it comes just after an inspection of the same asset."
        if work.CORRECTIVE(kind):
            return BREAKDOWN, "It is corrective work."
        coded = re.fullmatch(r"[A-Za-z]{1,3}[0-9]+", kind)  # each SAP site has its own use of PM01, PM02...
        if work.PREVENTIVE(kind) and not coded:
            return PM, "Its name says so."
        if work.NO_MAINTENANCE(kind):
            return NEITHER, "Its name says that it is no maintenance."
        routine = share(lambda text: _is_routine(text) and not work.FAILED(text))
        if failed > 0.5 or routine > 0.5:
            sort = BREAKDOWN if failed > routine else PM
            return (
                sort,
                f"Most of its descriptions tell of {'failures' if failed > routine else 'routine work'}.",
            )
        if usual := work.SAP_TYPES.get(kind.casefold()):
            return usual, "That is its usual meaning in SAP."
        if failed > 0.25:
            return BREAKDOWN, "Many of its descriptions tell of failures."
        return NEITHER, "Neither its name nor its descriptions tell. Check it."

    def _by_flag(self, kind: str) -> tuple[str, str] | None:
        column = self.log.view.columns("kind")[:1]
        if not column or column[0].flags < 0.9 or not (kind == NO_TYPE or reads(cell_types.flag, kind)):
            return None
        header, yes = column[0].key, kind != NO_TYPE and cell_types.flag(kind, Style())
        if not (work.BREAKDOWN(header) or work.CORRECTIVE(header) or SAYS_PLANNED(header)):
            return None
        planned = not (work.BREAKDOWN(header) or work.CORRECTIVE(header))
        return PM if yes == planned else BREAKDOWN, f'It says {"yes" if yes else "no"} under "{header}".'

    @cached_property
    def _rows(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for row, asset in enumerate(self.log.assets):
            rows[asset].append(row)
        return rows

    def _inspected(self, asset: str) -> list[float]:
        """The days of an asset's inspections."""
        log = self.log
        rows = (
            row
            for row in self._rows[asset][:500]
            if work.INSPECTS(log.pm_named(row) or pm_like(log, row) or "")
        )
        return sorted(filter(None, map(self.log.day, rows)))

    def _follows_inspections(self, rows: list[int]) -> bool:
        """Far more often than failures at random times would."""
        lags, rows = [], rows[:: len(rows) // 60 + 1]
        for row in rows:
            days = self._inspected(self.log.assets[row])
            if len(days) > 1 and (day := self.log.day(row)) and (at := bisect_right(days, day + 0.5)):
                lags.append((day - days[at - 1], max(days[-1] - days[0], 1) / (len(days) - 1)))
        return len(rows) >= 8 and any(
            sum(lag <= soon for lag, _ in lags) >= 0.9 * len(rows)
            and sum(min(soon / gap, 1) for _, gap in lags) < 0.6 * len(lags)
            for soon in _SOON
        )


def _leave_out_undone(log: Log, recipe: Recipe, interview: Interview, planned: list[str]) -> None:
    """A cancelled work order never happened. One not yet begun is a failure all the same, but no PM done."""
    statuses, out = log.view.texts("status"), dict[str, bool]()
    for status, count in log.view.counts("status").most_common():
        cancelled = work.CANCELLED(status)
        if not (cancelled or (work.NOT_BEGUN(status) and not work.FINISHED(status))):
            continue
        if not cancelled and (2 * count > len(statuses) or "kind" not in log.view or not planned):
            continue
        what = "work orders" if cancelled else "planned work orders"
        text = f'Do {what} with status "{status}" count ({phrases.count(count, "row")} in all)?'
        reason = "They were cancelled." if cancelled else "They have not been done yet."
        if interview.ask(f"status {status}", "statuses", text, _LEAVE, reason, (_COUNT, _LEAVE)) == _LEAVE:
            out[status] = cancelled
            rule = {"status": [status]} if cancelled else {"status": [status], "kind": planned}
            recipe.skip.append((rule, interview.why()))
    for row, status in enumerate(statuses if out else ()):
        if status in out and (out[status] or log.sorts[row] != BREAKDOWN):
            log.sorts[row] = NEITHER
