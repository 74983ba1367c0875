"""Repair cycles: their notation, the ready structures, and the cycles that compete under a policy."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from maintopt.case.register.schema import Policy, Task
from maintopt.errors import Problems, suggest

Cycle = tuple[Task, ...]

# Current repairs in a cycle, and inspections in each repair period. The published table gives boilers
# 12 inspections, against its own sequence, which has 8. We follow the sequence.
STRUCTURES = {
    "boiler": (3, 2),
    "compressor": (5, 3),
    "pump": (5, 3),
    "fan": (4, 4),
    "centrifugal pump": (5, 2),
    "drainage pump": (5, 2),
    "metering pump": (5, 2),
}
MOST_STRUCTURES = 100  # under one policy; each is evaluated for every asset and repair
MOST_TASKS = 400

INSPECTION, CURRENT_REPAIR, OVERHAUL = "inspection", "current repair", "overhaul"
_LETTER = {INSPECTION: "I", CURRENT_REPAIR: "R", OVERHAUL: "O"}
# Keyed by folded code, so T is also the Cyrillic Т, and TP is ТР.
_ROLE_OF_CODE = {
    "I": INSPECTION,
    "П": INSPECTION,
    "R": CURRENT_REPAIR,
    "T": CURRENT_REPAIR,
    "TP": CURRENT_REPAIR,
    "O": OVERHAUL,
    "K": OVERHAUL,
    "KP": OVERHAUL,
}
_ROLE_OF_WORD = {
    INSPECTION: ("inspection", "осмотр", "проверка"),
    CURRENT_REPAIR: ("current repair", "текущий"),
    OVERHAUL: ("overhaul", "капитальный"),
}
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХУІ", "ABEKMHOPCTXYI")
_DASHES = re.compile(r"[-\u2010-\u2015\u2212→>]+")
_RANGE = re.compile(r"(\d{1,4})(?:\.0)?(?:\s*(?:\.{2,3}|…|[-\u2010-\u2015]|to)\s*(\d{1,4}))?")


def policy_cycles(policy: Policy, tasks: Mapping[str, Task], problems: Problems) -> list[tuple[str, Cycle]]:
    """The cycles that compete under a policy, each with its label. None if the policy has an error."""
    if not (policy.structure or policy.inspections or policy.current_repairs):
        cycle = _written_cycle(policy, tasks, problems)
        return [] if cycle is None else [("", cycle)]
    if policy.cycle:
        problems.error(
            "A policy has a cycle or a structure (structure, inspections, current_repairs), not both. "
            "Clear one of them.",
            policy.place("cycle"),
        )
        return []
    counts = _structures(policy, problems)
    cycles = []
    for repairs, inspections in counts:
        letters = structure_codes(repairs, inspections)
        roles = {letter: _ROLE_OF_CODE[letter[0]] for letter in letters}
        found = {letter: _task_in_role(role, letter[1:], tasks) for letter, role in roles.items()}
        missing = dict.fromkeys(roles[letter] for letter, task in found.items() if task is None)
        for role in missing:
            problems.error(
                f'Policy "{policy.name}" needs exactly one {role} among the tasks of each of its assets. '
                f"Give that task the code {_LETTER[role]}.",
                policy.place("structure" if policy.structure else "current_repairs"),
            )
        if missing:
            return []
        label = f"{repairs} R, {inspections} I" if len(counts) > 1 else ""
        cycles.append((label, tuple(task for letter in letters if (task := found[letter]))))
    return cycles


def structure_codes(current_repairs: int, inspections: int) -> list[str]:
    """The tasks of a cycle with `inspections` before each current repair and before the overhaul."""
    repairs = [*(f"R{number + 1}" for number in range(current_repairs)), "O"]
    return [code for repair in repairs for code in (*["I"] * inspections, repair)]


def notation(cycle: Sequence[Task]) -> str:
    """A cycle as planners write it, such as O-I-R1-I-R2-I-O; task names where there are no codes."""
    roles = task_roles(cycle)
    codes = task_letters(cycle)
    if len(cycle) < 2 or not all(codes):
        return ", ".join(task.name for task in cycle)
    seen: Counter[str] = Counter()
    written = []
    for code, role in zip(codes, roles, strict=True):
        seen[code] += 1
        numbered = role == CURRENT_REPAIR and codes.count(code) > 1 and not code[-1].isdigit()
        written.append(f"{code}{seen[code] if numbered else ''}")
    return "-".join(written[-1:] * (roles[-1] == OVERHAUL) + written)


def task_letters(cycle: Sequence[Task]) -> list[str]:
    """Each task's code, or else the letter of the role that its name gives it; empty if neither."""
    return [task.code or _LETTER.get(_role(task, False) or "", "") for task in cycle]


def task_roles(cycle: Sequence[Task]) -> list[str]:
    """What each task is in its cycle: by its code or name, or else by how much it renews."""
    capital = _has_capital(task.code or "" for task in cycle)
    most = max((task.renewal for task in cycle), default=0.0)
    return [
        _role(task, capital)
        or (INSPECTION if task.renewal == 0 else OVERHAUL if task.renewal == most == 1 else CURRENT_REPAIR)
        for task in cycle
    ]


def _fold(code: str) -> str:
    """A code without the differences that cannot be seen: alphabet, case and spaces."""
    folded = "".join(unicodedata.normalize("NFKC", code).split()).upper().translate(_LOOK_ALIKES)
    return "O" if folded == "0" else folded


def _stem(code: str) -> str:
    return _fold(code).rstrip("0123456789")


def _has_capital(codes: Iterable[str]) -> bool:
    """Where К (капитальный ремонт) marks the overhaul, О (осмотр) is an inspection."""
    return any(_stem(code) in ("K", "KP") for code in codes)


def _code_role(code: str, capital: bool) -> str | None:
    return INSPECTION if capital and _stem(code) == "O" else _ROLE_OF_CODE.get(_stem(code))


def _role(task: Task, capital: bool) -> str | None:
    name = task.name.casefold()
    by_name = (role for role, words in _ROLE_OF_WORD.items() if any(word in name for word in words))
    return _code_role(task.code or "", capital) or next(by_name, None)


def _task_in_role(role: str | None, number: str, tasks: Mapping[str, Task]) -> Task | None:
    """The one task that plays a role. A code counts before a name, and R2 before R."""
    capital = _has_capital(task.code or "" for task in tasks.values())
    playing = [task for task in tasks.values() if role and _role(task, capital) == role]
    coded = [task for task in playing if _code_role(task.code or "", capital)]
    for suffix in (number, ""):
        fitting = [task for task in coded if _fold(task.code or "") == _stem(task.code or "") + suffix]
        if fitting:
            return fitting[0] if len(fitting) == 1 else None
    return playing[0] if len(playing) == 1 else None


def _tasks_of_code(code: str, capital: bool, tasks: Mapping[str, Task]) -> list[Task]:
    role = _code_role(code, capital)
    own_capital = _has_capital(task.code or "" for task in tasks.values())
    if _stem(code) != "O" or capital == own_capital:  # else the two О's mean different things
        for wanted in (_fold(code), _stem(code)):
            fitting = [task for task in tasks.values() if wanted and _fold(task.code or "") == wanted]
            if fitting:
                return fitting
    task = _task_in_role(role, _fold(code)[len(_stem(code)) :], tasks)
    return [task] if task else []


def _words(entry: str, tasks: Mapping[str, Task]) -> list[str]:
    """The names or codes in one entry of `cycle`."""
    if entry in tasks:
        return [entry]
    parts = [part.strip() for part in _DASHES.split(entry) if part.strip()]
    words: list[str] = []
    for part in parts:
        pieces = re.sub(r"(?<=\D)\s+(?=[1-9])", "", part).split()
        spaced_codes = part not in tasks and all(len(_stem(piece)) <= 2 for piece in pieces)
        words += pieces if spaced_codes else [part]
    # A misspelt name with a dash in it should be reported whole.
    return words if any(word in tasks or len(_stem(word)) <= 2 for word in words) else [entry]


def _written_cycle(policy: Policy, tasks: Mapping[str, Task], problems: Problems) -> Cycle | None:
    place = policy.place("cycle")
    words = [word for entry in policy.cycle for word in _words(entry, tasks)]
    if len(words) > MOST_TASKS + 1:
        problems.error(
            f"This cycle has {len(words) - 1:,} tasks. The most is {MOST_TASKS}: shorten it.", place
        )
        return None
    capital = _has_capital(word for word in words if word not in tasks)
    cycle = []
    for word in words:
        found = [tasks[word]] if word in tasks else _tasks_of_code(word, capital, tasks)
        if len(found) == 1:
            cycle += found
        elif found:
            names = " and ".join(f'"{task.name}"' for task in found)
            problems.error(f'The code "{word}" belongs to {names}. Give each task its own code.', place)
        else:
            known = [*tasks, *(task.code for task in tasks.values() if task.code)]
            hint = suggest(word, known) or "Add it to the tasks, or check their applies_to."
            problems.error(f'Policy "{policy.name}": no task has the name or code "{word}". {hint}', place)
    if len(cycle) < len(words):
        return None
    if len(cycle) < 2 or not _opens_with_overhaul(cycle):
        return tuple(cycle)
    closed = cycle[0].name == cycle[-1].name
    if words == list(policy.cycle) and all(word in tasks for word in words):
        if closed and len(set(words)) > 1 and _code_role(words[0], False) == OVERHAUL:
            problems.warn(
                f'A list of task names is done as written, so "{words[0]}" comes twice in a row. '
                f"If the first only marks the last cycle's end, write {'-'.join(words)}.",
                place,
            )
        return tuple(cycle)
    # The first letter is the overhaul that ended the last cycle.
    if closed:
        return tuple(cycle[1:])
    problems.warn(
        f'The cycle starts with the overhaul "{words[0]}" but does not end with it, '
        "so it is read as if it did.",
        place,
    )
    return (*cycle[1:], cycle[0])


def _opens_with_overhaul(cycle: Sequence[Task]) -> bool:
    """By its role; or, whatever it is called, because it stands at both ends and renews the most."""
    first, *between, last = cycle
    at_both_ends = first.name == last.name and all(task.renewal < first.renewal for task in between)
    return at_both_ends or task_roles(cycle)[0] == OVERHAUL


def _structures(policy: Policy, problems: Problems) -> list[tuple[int, int]]:
    """Every pair of counts that the policy allows: current repairs, and inspections a repair period."""
    ready: tuple[int | None, int | None] = (None, None)
    if policy.structure:
        name = " ".join(policy.structure.casefold().replace("_", " ").split()).removesuffix("s")
        if name not in STRUCTURES:
            message = f'"{policy.structure}" is not a ready structure. {suggest(name, STRUCTURES)}'
            problems.error(message, policy.place("structure"))
            return []
        ready = STRUCTURES[name]
    repairs = _counts(policy, "current_repairs", ready[0], problems)
    inspections = _counts(policy, "inspections", ready[1], problems)
    if not repairs or not inspections:
        return []
    number, longest = len(repairs) * len(inspections), (repairs[-1] + 1) * (inspections[-1] + 1)
    if number > MOST_STRUCTURES or longest > MOST_TASKS:
        problems.error(
            f"These counts give {number:,} structures of up to {longest:,} tasks. The most is "
            f"{MOST_STRUCTURES} structures of {MOST_TASKS} tasks: narrow the ranges.",
            policy.place("current_repairs"),
        )
        return []
    return [(repair, inspection) for repair in repairs for inspection in inspections]


def _counts(policy: Policy, column: str, ready: int | None, problems: Problems) -> range:
    text = getattr(policy, column)
    if not text and ready is not None:
        return range(ready, ready + 1)
    match = _RANGE.fullmatch((text or "").strip())
    counts = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
    if not counts:
        wrong = f'"{text}" is not a count or a range.' if text else f"This policy also needs {column}."
        problems.error(
            f"{wrong} Write a number such as 2, or a rising range such as 1..4.", policy.place(column)
        )
    return counts
