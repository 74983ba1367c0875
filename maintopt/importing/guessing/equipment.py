"""The plant's assets: how the other files spell their tags, and which assets are alike."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from maintopt import phrases
from maintopt.case.register.schema import Asset
from maintopt.errors import some_of
from maintopt.importing.guessing.columns import tag_key
from maintopt.importing.interview import Interview
from maintopt.importing.views import View
from maintopt.importing.writing.sources import ANY, Entries, Recipe

NO_CLASS = "unclassified"


@dataclass
class Register:
    recipe: Recipe  # of the list that the assets come from
    classes: dict[str, str]  # by tag
    spellings: dict[str, str] = field(default_factory=dict)  # of a tag or a name, by `tag_key`

    def tags(self, view: View, interview: Interview, where: str) -> tuple[list[str], Entries]:
        """Each row's tag as the register spells it, and the entries that make it so."""
        entries, others = Entries(), {}
        for theirs in view.counts("asset"):
            if theirs and theirs not in self.classes and (ours := self._meant(theirs)):
                others[theirs] = ours
                entries.exact(theirs, ours)
        if not others:
            return view.texts("asset"), entries
        pairs = some_of((f'"{theirs}" is {ours}' for theirs, ours in others.items()), 3)
        interview.notes.append(f"The {where} names {phrases.count(len(others), 'asset')} otherwise: {pairs}.")
        return [others.get(tag, tag) for tag in view.texts("asset")], entries.pattern(ANY, ANY)

    def _meant(self, theirs: str) -> str | None:
        """A tag may stand with its name, as in "P-101 Feed pump" or "Feed pump/P-101"."""
        if own := self.spellings.get(tag_key(theirs)):
            return own
        pieces = {
            piece for piece in re.split(r"[\s/:()\[\]]+", theirs) if len(piece) > 3
        } & self.classes.keys()
        return pieces.pop() if len(pieces) == 1 else None


def register_of(equipment: View, pms: View, interview: Interview) -> Register:
    """From the equipment list, or else from the tags in the PM list."""
    view = equipment or pms
    recipe, counts = Recipe(view, Asset), view.counts("asset")
    recipe.take("id", "asset")
    recipe.take("department", "department")
    recipe.take("description", "description")
    if blank := counts.pop("", 0):
        recipe.skip.append(({"asset": [""]}, "No tag"))
        if equipment:
            interview.notes.append(
                f"Left out of the equipment list, with no tag: {phrases.count(blank, 'row')}."
            )
    repeated = [tag for tag, count in counts.items() if count > 1]
    if repeated or not equipment:
        recipe.settings["repeats"] = "skip"
    if repeated and equipment:
        interview.notes.append(
            f"The equipment list repeats {some_of(repeated)}. The first row of each is read."
        )
    register = Register(recipe, _classes(recipe, pms, interview))
    tags = view.texts("asset")
    # Odoo and Atlas name an asset in their other exports, and ERPNext may give either.
    for column in (each for part in equipment.parts[:1] for each in part.listing.columns):
        if column.uniqueness > 0.9 and column.dates < 0.5 and column.share(lambda text: len(text) > 3) > 0.9:
            register.spellings |= _unique(column.texts, tags)
    register.spellings |= _unique(list(counts), list(counts))
    return register


def _unique(names: list[str], tags: list[str]) -> dict[str, str]:
    keys = list(map(tag_key, names))
    counts = Counter(keys)
    return {key: tag for key, tag in zip(keys, tags, strict=False) if key and tag and counts[key] == 1}


def _classes(recipe: Recipe, pms: View, interview: Interview) -> dict[str, str]:
    view, tags = recipe.view, recipe.view.texts("asset")
    if "type" in view:
        recipe.take("type", "type")
        classes = _first(tags, [text or NO_CLASS for text in view.texts("type")])
        if bare := [tag for tag, own in classes.items() if own == NO_CLASS]:
            recipe.defaults["type"] = NO_CLASS
            interview.notes.append(f'With no class, and pooled as "{NO_CLASS}": {some_of(bare)}.')
        return classes
    work: dict[str, set[str]] = defaultdict(set)
    for tag, text in zip(pms.texts("asset"), pms.texts("text"), strict=True):
        work[tag].add(text.casefold())
    names, first = _first(tags, view.texts("description")), dict[frozenset[str], str]()
    ways: Mapping[str, Callable[[str], str]] = {
        "their names, without the numbers": lambda tag: " ".join(
            re.sub(r"\S*[0-9]\S*", "", names[tag]).split()
        ),
        "the letters of their tags": lambda tag: "-".join(re.findall(r"[^\W\d_]+", tag)[:1]),
        "the PMs that they get": lambda tag: f"like {first.setdefault(frozenset(work[tag]), tag)}",
    }
    found = {way: {tag: rule(tag) or NO_CLASS for tag in names} for way, rule in ways.items()}

    def is_sound(classes: Mapping[str, str]) -> bool:
        """It pools assets, and mostly those that get the same PMs."""
        lists = Counter((own, frozenset(work[tag])) for tag, own in classes.items())
        usual = {own: count for (own, _), count in reversed(lists.most_common())}
        pools = 2 * len(usual) <= len(classes) and 2 * usual.get(NO_CLASS, 0) < len(classes)
        return pools and sum(usual.values()) >= 0.7 * len(classes)

    default = next((way for way in ways if is_sound(found[way])), "the PMs that they get")
    way = interview.ask(
        "classes",
        "modes",
        "No column gives the equipment class. By what are assets alike?",
        default,
        f"That gives {some_of(dict.fromkeys(found[default].values()))}. Like assets share their evidence.",
        list(ways),
    )
    entries, classes = (
        Entries(),
        {tag: f"{own} type" if own in names else own for tag, own in found[way].items()},
    )
    for tag, own in classes.items():
        entries.exact(tag, own)
    recipe.take("type", "asset", values=entries.pattern(ANY, NO_CLASS, f"Assets are alike by {way}."))
    return classes


def _first(tags: list[str], values: list[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for tag, value in zip(tags, values, strict=True):
        if tag:
            found.setdefault(tag, value)
    return found
