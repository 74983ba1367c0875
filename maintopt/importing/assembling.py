"""Makes the guesses in their order, and the tree of the case from them."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from maintopt import phrases, progress
from maintopt.case.history.schema import InService, Order
from maintopt.case.register.routine_schema import Routine
from maintopt.case.register.schema import Asset
from maintopt.errors import InputError, some_of
from maintopt.importing.draft import OTHER, PmGuess
from maintopt.importing.guessing import aims
from maintopt.importing.guessing.equipment import NO_CLASS, Register, register_of
from maintopt.importing.guessing.log import FOLLOW_UP, HISTORY_KEYS, Log
from maintopt.importing.guessing.modes import Modes, group_failures
from maintopt.importing.guessing.pm_lines import (
    PmLines,
    drop_tags_from_texts,
    fill_tags_down,
    leave_out_unusable,
    read_frequencies,
)
from maintopt.importing.guessing.pm_links import Linker, pms_of, write_links
from maintopt.importing.guessing.pm_orders import match_orders
from maintopt.importing.guessing.readings import readings_of
from maintopt.importing.guessing.styles import style_of, take_figures
from maintopt.importing.guessing.work_types import follow_ups_by_text, sort_work
from maintopt.importing.interview import Interview
from maintopt.importing.views import View
from maintopt.importing.writing.commented_yaml import Node, Noted, Tree
from maintopt.importing.writing.sources import Entries, Recipe, table
from maintopt.tabular.read.source.filtering import folded
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style
from maintopt.tabular.schema.wildcards import literal

_FEWEST, _MOST = (
    3,
    8,
)  # a mode that no PM works on stands apart from "other" with so many failures, up to so many


@dataclass
class Assembly:
    equipment: View
    pms: View
    orders: View
    readings: View
    folder: Path
    interview: Interview
    modes: Modes = field(default_factory=Modes)
    guesses: dict[str, PmGuess] = field(default_factory=dict)

    def tree(self) -> Tree:
        """A case; or, with no PM list, a history that gives the log's overview."""
        interview = self.interview
        if not self.pms:
            interview.notes += ["With no PM list, the meter readings are not used."] * bool(self.readings)
            register = register_of(self.equipment, self.pms, interview) if self.equipment else None
            return self._history_alone(register)
        fill_tags_down(self.pms, interview)
        register = register_of(self.equipment, self.pms, interview)
        routines = Recipe(self.pms, Routine)
        routines.take("name", "text" if "text" in self.pms else "number")
        tags, spellings = register.tags(self.pms, interview, "PM list")
        routines.take("applies_to", "asset", values=spellings)
        style = style_of(routines, interview, "PM list")
        lines = PmLines(self.pms, tags, self.pms.texts(routines.columns["name"][0]))
        leave_out_unusable(lines, routines, interview)
        drop_tags_from_texts(lines, routines, interview)
        further = self._unlisted_assets(register, lines, spellings)

        orders = Recipe(self.orders, Order)
        log, history = self._log(register, lines, orders) if self.orders else (None, {})
        progress.advance("Linking PMs to failure modes")
        read_frequencies(lines, log, routines, style, interview)
        if not lines.carried and not log:
            raise InputError(f"No line of the PM list can be used. {' '.join(interview.notes)}")
        linker = Linker(lines, pms_of(lines, register.classes), log, self.modes)
        self.guesses = linker.guesses(interview.corrections.pms)
        write_links(linker, self.guesses, routines)
        self._number_repeats(linker, routines)

        assets = register.recipe
        own_style = style_of(assets, interview, "equipment list") if self.equipment else style
        plan = aims.plan_section(assets, own_style, interview) if log else {}
        self._figures(routines, style, history)
        in_hours = any(not each.calendar for each in lines.frequencies.values())
        readings = readings_of(self.readings, register, interview) if self.readings else None
        aims.running_hours(assets, own_style, in_hours, interview)
        self._assets_without_pm(register, lines, further, has_log=log is not None)
        if further:
            further.defaults |= assets.defaults
        sources = [*assets.sources(self.folder), *(further.sources(self.folder) if further else ())]
        history = {"orders": table(orders.sources(self.folder)), **history} if log else {}
        history |= {"readings": table(readings.sources(self.folder))} if readings else {}
        tree: Tree = {
            "assets": table(sources),
            "modes": Noted(self._mode_rows(linker), _MODES) if log else None,
            "routines": Noted(table(routines.sources(self.folder)), _ROUTINES) if lines.carried else None,
            "history": history,
            "plan": plan,
            "schedule": aims.schedule_section(interview),
        }
        return {key: value for key, value in tree.items() if value}

    def _history_alone(self, register: Register | None) -> Tree:
        orders = Recipe(self.orders, Order)
        _, history = self._log(register, None, orders)
        if register:
            listed = register.recipe
            in_service = Recipe(self.equipment, InService)
            in_service.take("asset", "asset")
            in_service.take("type", *listed.columns["type"], values=listed.values.get("type"))
            in_service.skip = listed.skip
            history["in_service"] = table(in_service.sources(self.folder))
        else:
            orders.take("type", "type")
        if "failures" in history:
            history["renewals"] = Noted(history["failures"], "A repair leaves what failed as new")
        self._labour_rate(history, "cost" not in orders.columns)
        name = self.orders.parts[0].listing.path.stem
        return {"name": name, "history": {"orders": table(orders.sources(self.folder)), **history}}

    def _log(self, register: Register | None, lines: PmLines | None, recipe: Recipe) -> tuple[Log, Tree]:
        view, interview = self.orders, self.interview
        progress.advance("Sorting work orders")
        tags, spellings = register.tags(view, interview, "log") if register else (view.texts("asset"), None)
        recipe.take("asset", "asset", values=spellings)
        recipe.take("order", "number")
        recipe.take("status", "status")
        style = style_of(recipe, interview, "log")
        pm_texts, own = {}, defaultdict(set)
        for row in lines.carried if lines else ():
            assert lines
            pm_texts[folded(lines.texts[row])] = lines.texts[row]
            own[lines.tags[row]].add(folded(lines.texts[row]))
        own_pms = {
            tag: tuple(sorted(texts, key=lambda text: (-len(text), text))) for tag, texts in own.items()
        }
        log = Log(view, style, tags, register.classes if register else {}, pm_texts, own_pms)
        sorts = sort_work(log, recipe, interview)
        by_text = follow_ups_by_text(log, interview)
        match_orders(log, self.pms, recipe, interview)
        progress.advance("Grouping failures")
        parts = zip(self.pms.texts("component"), self.pms.texts("text"), strict=True)
        self.modes = group_failures(log, list(dict.fromkeys(a or b for a, b in parts)), recipe, interview)
        recipe.take("start", "start", "start_time")
        recipe.take("end", "end", "end_time")
        downtime = "downtime" if "downtime" in view else "duration"
        take_figures(recipe, "duration", downtime, cell_types.time, style, interview)
        take_figures(recipe, "labour_hours", "labour", cell_types.time, style, interview)
        cost = "cost" if "cost" in view else "cost_part"
        take_figures(recipe, "cost", cost, cell_types.signed_money, style, interview)
        if register and (unknown := Counter(tag for tag in tags if tag not in register.classes)):
            named = some_of(tag or "(no tag)" for tag, _ in unknown.most_common())
            interview.notes.append(
                f"Not planned, as they are in no list of assets: {named}, with "
                f"{phrases.count(unknown.total(), 'work order')}."
            )
        history: Tree = {}
        for sort, key in HISTORY_KEYS.items():
            kinds: list[Node] = [
                Noted(literal(kind), why) for kind, (own_sort, why) in sorts.items() if own_sort == sort
            ]
            kinds += by_text if sort == FOLLOW_UP else []
            if kinds:
                history[key] = kinds
        if "failures" not in history:
            interview.notes.append("No work type is known as a breakdown, so the log shows no failures.")
        return log, history | {
            "bad_rows": Noted("set_aside", "A row that cannot be read is named and left out")
        }

    def _unlisted_assets(self, register: Register, lines: PmLines, spellings: Entries) -> Recipe | None:
        """Tags that only the PM list has become assets. A line may also name a whole class."""
        tags = dict.fromkeys(lines.tags[row] for row in lines.carried)
        classes = set(register.classes.values())
        if not (unknown := [tag for tag in tags if tag not in register.classes and tag not in classes]):
            return None
        recipe = Recipe(self.pms, Asset, defaults={"type": NO_CLASS}, settings={"repeats": "skip"})
        recipe.take("id", "asset", values=spellings)
        if others := [tag for tag in self.pms.counts("asset") if not tag or tag in classes]:
            recipe.skip.append(({"asset": others}, "No asset"))
        register.classes |= dict.fromkeys(unknown, NO_CLASS)
        self.interview.notes.append(
            f'In the PM list but not the equipment list, and added as "{NO_CLASS}": {some_of(unknown, 8)}.'
        )
        return recipe

    def _assets_without_pm(
        self, register: Register, lines: PmLines, further: Recipe | None, has_log: bool
    ) -> None:
        reached = {lines.tags[row] for row in lines.carried}
        idle = [tag for tag, own in register.classes.items() if not reached & {tag, own}]
        if idle:
            fate = "their failures count all the same" if has_log else "they are left out"
            self.interview.notes.append(f"No PM is listed for {some_of(idle, 8)}; {fate}.")
        if idle and not has_log:
            register.recipe.skip.append(({"asset": idle}, "No PM, and no log"))
        if further and not has_log:
            cells = zip(self.pms.texts("asset"), lines.tags, strict=True)
            if rest := list(dict.fromkeys(cell for cell, tag in cells if cell and tag not in reached)):
                further.skip.append(({"asset": rest}, "No PM, and no log"))

    def _number_repeats(self, linker: Linker, routines: Recipe) -> None:
        if linker.repeated:
            routines.settings["repeats"] = Noted(
                "number", 'The second of one text on an asset is "... (2)", and kept'
            )
            named = some_of((f'"{text}" on {tag}' for tag, text in sorted(linker.repeated)), 4)
            self.interview.notes.append(f"Listed more than once: {named}. Each repeat is numbered, and kept.")

    def _figures(self, routines: Recipe, style: Style, history: Tree) -> None:
        """With a log, what the PM list lacks is estimated when the case is planned."""
        interview = self.interview
        take_figures(routines, "duration", "duration", cell_types.time, style, interview)
        take_figures(routines, "cost", "cost", cell_types.money, style, interview)
        take_figures(routines, "crew", "crew", cell_types.non_negative, style, interview)
        routines.take("trade", "trade")
        take_figures(routines, "last_done", "last_done", cell_types.date, style, interview)
        if self.orders:
            self._labour_rate(history, "cost" not in self.orders and "cost_part" not in self.orders)
            return
        routines.defaults |= {"duration": Noted("1 h", "Invented, for a line that gives none"), "cost": "0"}
        if "duration" not in self.pms or "" in self.pms.counts("duration"):
            interview.notes.append("With no log, a PM that gives no duration is taken to last an hour.")
        if "cost" not in self.pms:
            interview.notes.append(
                "The PM list gives no costs and there is no log, so the plan shows no spend."
            )

    def _labour_rate(self, history: Tree, lacks_costs: bool) -> None:
        has_hours = any(each in self.orders for each in ("labour", "duration")) or "duration" in self.pms
        if has_hours or lacks_costs:
            rate = aims.labour_rate(lacks_costs and bool(self.pms), self.interview)
            if rate:
                history["labour_rate"] = Noted(aims.figure(rate), self.interview.why())

    def _mode_rows(self, linker: Linker) -> list[Node]:
        wanted: dict[str, dict[str, None]] = defaultdict(dict)
        for pm in linker.pms:
            for own in sorted(pm.classes):
                wanted[own] |= dict.fromkeys(self.guesses[pm.key].modes)
        rows: list[Node] = []
        for own in sorted({*wanted, *self.modes.failures} - {""}):
            counts = self.modes.failures.get(own, Counter())
            common = [name for name, count in counts.most_common(_MOST) if count >= _FEWEST]
            for name in dict.fromkeys([*wanted[own], *common]):
                if name != OTHER:
                    caught = self.modes.caught.get(own, Counter())[name]
                    seen = phrases.count(counts[name] - caught, "failure")
                    seen += f", and {caught:,} caught in time" * bool(caught)
                    rows.append(Noted({"name": name, "applies_to": own}, seen))
        return [*rows, Noted({"name": OTHER}, "Every other failure, of any asset")]


_MODES = (
    "Failure distributions, repair times and costs are estimated from the log whenever the case is planned. "
    "To give your own, add them here."
)
_ROUTINES = "A PM inspects or renews its modes, or is kept as it is. Online work needs no stop."
