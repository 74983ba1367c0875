"""The PM list's lines: their frequencies, and those that cannot be carried into the case."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

from maintopt import phrases
from maintopt.errors import some_of
from maintopt.importing.guessing.log import Log
from maintopt.importing.guessing.pm_orders import without_tag
from maintopt.importing.interview import Interview
from maintopt.importing.listings import reads
from maintopt.importing.views import View
from maintopt.importing.vocabulary import work
from maintopt.importing.vocabulary.headers import SAYS_INACTIVE
from maintopt.importing.writing.sources import ANY, Entries, Recipe
from maintopt.tabular.read import headers
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.frequencies import Frequency, frequency
from maintopt.units import hours_in

_UNITS = {"days": 24.0, "weeks": 168.0, "months": 730.0, "years": 8760.0, "hours": 1.0}
_USUAL = ("1 day", "1 week", "2 weeks", *(f"{n} months" for n in (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48, 60)))
_CARRY, _LEAVE = "carry", "leave out"


@dataclass
class PmLines:
    view: View
    tags: list[str]  # as the register spells them
    texts: list[str]
    left_out: set[int] = field(default_factory=set)
    frequencies: dict[int, Frequency] = field(default_factory=dict)

    @property
    def carried(self) -> list[int]:
        return [row for row in range(len(self.tags)) if row not in self.left_out]

    def named(self, rows: Iterable[int]) -> str:
        return some_of((f'"{self.texts[row] or "?"}" on {self.tags[row] or "no asset"}' for row in rows), 8)

    def leave_out(self, rows: Sequence[int], why: str, interview: Interview) -> None:
        if rows := [row for row in rows if row not in self.left_out]:
            self.left_out.update(rows)
            interview.notes.append(
                f"Neither reviewed nor scheduled, {why}: {phrases.count(len(rows), 'PM line')}, "
                f"{self.named(rows)}."
            )


def fill_tags_down(view: View, interview: Interview) -> None:
    """ERPNext, and many a hand-made list, names an asset on its first line alone."""
    tags = view.texts("asset")
    if blank := tags.count(""):
        grouped = bool(tags[0]) and 5 * blank > len(tags) and len(set(tags)) > 0.9 * (len(tags) - blank)
        text = f"Do the {phrases.count(blank, 'PM line')} with no tag belong to the asset above?"
        reason = "Each asset is named once." if grouped else "The list is not grouped by asset."
        if (
            interview.ask("fill down", "reading", text, "yes" if grouped else "no", reason, ("yes", "no"))
            == "yes"
        ):
            view.fill_down("asset")


def drop_tags_from_texts(lines: PmLines, recipe: Recipe, interview: Interview) -> None:
    """ "Inspect belt on CV-1" and "Inspect belt on CV-2" are one PM, to be judged and shown as one."""
    shorter: dict[str, set[str]] = defaultdict(set)
    for row in lines.carried:
        shorter[lines.texts[row]].add(without_tag(lines.texts[row], lines.tags[row]))
    common = {text: min(own) for text, own in shorter.items() if len(own) == 1 and text not in own}
    shared = Counter(folded(common.get(text, text)) for text in shorter)
    pairs = {(lines.tags[row], lines.texts[row]) for row in lines.carried}
    times = Counter((tag, folded(common.get(text, text))) for tag, text in pairs)
    clashing = {name for (_, name), count in times.items() if count > 1}
    common = {
        t: name for t, name in common.items() if shared[folded(name)] > 1 and folded(name) not in clashing
    }
    if not common:
        return
    entries = Entries()
    for text, name in common.items():
        entries.exact(text, name)
    recipe.values["name"] = entries.pattern(ANY, ANY)
    lines.texts = [common.get(text, text) for text in lines.texts]
    named = some_of(f'"{name}"' for name in dict.fromkeys(common.values()))
    interview.notes.append(f"PM texts that differ only by the asset's tag are one PM: {named}.")


def leave_out_unusable(lines: PmLines, recipe: Recipe, interview: Interview) -> None:
    view, name = lines.view, recipe.columns["name"][0]
    for meaning, cells, lacks in (("asset", lines.tags, "tag"), (name, lines.texts, "text")):
        if rows := [row for row, cell in enumerate(cells) if not cell]:
            recipe.skip.append(({meaning: [""]}, f"No {lacks}"))
            lines.leave_out(rows, f"with no {lacks}", interview)
    for status, count in view.counts("status").items():
        is_flag = bool(status) and reads(cell_types.flag, status)
        off = is_flag and cell_types.flag(status, Style()) == SAYS_INACTIVE(view.header("status"))
        if off or work.INACTIVE(status) or work.CANCELLED(status):
            where = f'"{status}" under "{view.header("status")}"'
            text = f"What of the {phrases.count(count, 'PM line')} with {where}?"
            key, choices = f"PM status {status}", (_CARRY, _LEAVE)
            if interview.ask(key, "statuses", text, _LEAVE, "They are not active.", choices) == _LEAVE:
                recipe.skip.append(({"status": [status]}, interview.why()))
                rows = [row for row, own in enumerate(view.texts("status")) if own == status]
                lines.leave_out(rows, "as not active", interview)


def read_frequencies(
    lines: PmLines, log: Log | None, recipe: Recipe, style: Style, interview: Interview
) -> None:
    view, entries = lines.view, Entries()
    counts, units = view.texts("frequency"), view.texts("frequency_unit")
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row in lines.carried:
        rows[counts[row], units[row]].append(row)
    bare = {
        key: own for key, own in rows.items() if not key[1] and re.fullmatch(r"[0-9]+(?:[.,][0-9]+)?", key[0])
    }
    headed = headers.unit_in(view.columns("frequency")[0].header)
    unit, meter = hours_in(headed), headers.meter_in(headed)
    if bare and not unit and not meter:
        word = recipe.units["current_interval"] = _ask_unit(lines, log, bare, interview)
        unit = _UNITS[word]
    for (count, own_unit), own in rows.items():
        text = " ".join(filter(None, (count, own_unit)))
        read = (
            None
            if meter and (count, own_unit) in bare
            else _read(text, Style(style.decimal, unit=unit or 1.0))
        )
        if read is None and text:
            if not (read := _respelt(count, own_unit)):
                read = _ask_frequency(f"{text} {meter}".strip(), lines, log, own, interview)
            if read:
                entries.exact(text, read.text, "" if _respelt(count, own_unit) else interview.why())
        if read:
            lines.frequencies |= dict.fromkeys(own, read)
        else:
            rule = {"frequency": [count]} | (
                {"frequency_unit": [own_unit]} if "frequency_unit" in view else {}
            )
            recipe.skip.append((rule, "No frequency in time"))
            lines.leave_out(own, f'since "{text}" is no time' if text else "with no frequency", interview)
    recipe.take(
        "current_interval", "frequency", "frequency_unit", values=entries and entries.pattern(ANY, ANY)
    )


def _read(text: str, style: Style) -> Frequency | None:
    try:
        return frequency(text, style) if text else None
    except ValueError:
        return None


def _respelt(count: str, unit: str) -> Frequency | None:
    """ERPNext's "2 Yearly" is read as it stands, but not "Month(s)", "M3", "Monthly 1" or "3 Monthly PM"."""
    text = re.sub(r"\((?:s|e|n|en|es)\)|\bpm\b", "", f"{count} {unit}".casefold()).strip()
    if turned := re.fullmatch(r"([^\W\d_]+) ?([0-9]+)", text):
        text = f"{turned[2]} {turned[1]}"
    return _read(text, Style()) if re.search(r"[^\W\d_]", text) else None


def _gap(lines: PmLines, log: Log | None, rows: Sequence[int]) -> float | None:
    """The median hours between the times that the log shows these lines done."""
    gaps: list[float] = []
    for row in rows[:: len(rows) // 10 + 1] if log else ():
        assert log
        own = [
            each for each in log.done.get(folded(lines.texts[row]), ()) if log.assets[each] == lines.tags[row]
        ]
        days = sorted(set(filter(None, map(log.day, own))))
        gaps += [24 * (later - earlier) for earlier, later in pairwise(days)]
    return median(gaps) if len(gaps) > 2 else None


def _ask_unit(
    lines: PmLines, log: Log | None, bare: dict[tuple[str, str], list[int]], interview: Interview
) -> str:
    numbers = {float(count.replace(",", ".")): rows for (count, _), rows in bare.items()}
    common = sorted(filter(None, numbers), key=lambda number: -len(numbers[number]))[:8]
    if ratios := [gap / number for number in common if (gap := _gap(lines, log, numbers[number]))]:
        default = min(_UNITS, key=lambda word: abs(math.log(_UNITS[word] / median(ratios))))
        reason = "That fits how often the log shows them done."
    else:
        votes = {
            "months": (1, 2, 3, 6, 12, 18, 24, 36, 48, 60),
            "days": (1, 7, 14, 15, 28, 30, 60, 90, 91, 120, 180, 182, 360, 364, 365, 730, 1095),
            "weeks": (1, 2, 4, 8, 12, 13, 26, 52, 104),
            "hours": range(250, 100_000, 250),
        }
        default = max(votes, key=lambda word: sum(number in votes[word] for number in numbers))
        reason = "Such numbers usually are. Check it."
    text = f"What do the frequencies {some_of(count for count, _ in bare)} count?"
    return interview.ask("frequency unit", "frequencies", text, default, reason, list(_UNITS))


def _ask_frequency(
    text: str, lines: PmLines, log: Log | None, rows: Sequence[int], interview: Interview
) -> Frequency | None:
    default, reason = "", "It is no time. With no answer, these lines are named and left as they are."
    if (gap := _gap(lines, log, rows)) and not work.IF_NEEDED(text):
        nearest = min(
            (frequency(each, Style()) for each in _USUAL), key=lambda each: abs(math.log(each / gap))
        )
        default = nearest.text if abs(math.log(nearest / gap)) < 0.15 else f"{max(round(gap / 24), 1)} days"
        reason = "The log shows them done about so often."
    question = f'How often, in time, is "{text}" ({phrases.count(len(rows), "PM line")})?'
    return _read(
        interview.ask(f"frequency {text}", "frequencies", question, default, reason, "frequency"), Style()
    )
