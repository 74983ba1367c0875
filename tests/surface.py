"""The public surface as it is now, and its record. `python -m tests.surface` adds new names to that."""

import csv
import inspect
import io
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

import typer
from ruamel.yaml import YAML

import maintopt
from maintopt.cli import app
from maintopt.study.result import Result
from tests.running import run
from tests.support import ROOT

FROZEN = ROOT / "tests" / "format1"
RECORD = FROZEN / "surface.yaml"
PREFACE = """\
# The public surface, as written by `python -m tests.surface`. Any list may grow, except that
# one called "in order" may grow only at its end, and one called "required" may only shrink.
# A default never changes, and a value takes no type that it did not have.
"""

# The documented members; all others are private.
LAW = (
    "survival failure_probability density hazard cumulative_hazard quantile mean variance "
    "conditional_survival mean_remaining_life"
)
RESULT = "summary to_dict to_frame warnings"
BESIDES = {
    "plan": "status reason",
    "schedule_jobs": "status reason objective bound",
    "fit_life": "law parameters limits log_likelihood aicc mean_remaining_life conditional_survival",
}

FILE_KINDS = ("case", "model", "system", "schedule", "history")

INTERVAL = "interval --shape 2.5 --scale 1000 --task-cost 1 --repair-cost 5 --current-interval 700"
NO_PLAN = "plan case.yaml --budget 10"
WITH_FILES = (
    "check case.yaml",
    "evaluate case.yaml",
    "plan case.yaml",
    "plan fitted-case.yaml",
    "compare case.yaml",
    "frontier case.yaml --points 3",
    "sensitivity case.yaml",
    "simulate case.yaml --runs 200 --years 2",
    "schedule jobs.yaml",
    "schedule crowded-jobs.yaml",
    INTERVAL,
    "fit lives.csv --law weibull --at 5000 --ahead 1000",
    "fit history.yaml --law weibull",
    "fit state-log.yaml",
    "model graph.yaml --sweep mending=10,20",
    "model pump.yaml --at 10",
    "model components.yaml --at 10",
    "system system.yaml --at 100",
    "plan line-plant/case.yaml --previous line-plant/schedule.ics",
    "forecast line-plant/case.yaml --years 3",
    "spares line-plant/case.yaml --budget 5000",
    "export imported/case.yaml --to layout.yaml",
)
JSON_ONLY = (NO_PLAN, "schedule case.yaml", "check missing.yaml", "convert case.yaml NEW.xlsx")

# Defaults that no signature shows, as a run without the flag reports them. "#" is a list's length.
CHOSEN = {
    "simulate case.yaml": "seed runs years.#",
    "simulate case.yaml --runs 200 --years 2": "seed",
    "frontier case.yaml": "points.#",
    "sensitivity case.yaml": "scenarios.# scenarios.0.change",
    "fit lives.csv": "fits.#",
}


@cache
def answer(line):
    """A command's run on the frozen files, and the header of each file that it wrote (empty but for CSV)."""
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch)
        words = [
            (out if word.startswith("NEW") else FROZEN) / word if re.search(r"\.[a-z]+$", word) else word
            for word in line.split()
        ]
        done = run(*words, "--json", *(["--out", out] if line in WITH_FILES else []))
        return done, {path.name: header(path) for path in sorted(out.iterdir())}


def header(path):
    if path.suffix != ".csv":
        return []
    with path.open(encoding="utf-8-sig", newline="") as file:
        return next(csv.reader(file))


class Signature(dict):
    """Written on one line of the record."""


def parameters(function):
    every = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return Signature(
        {
            "in order": [each.name for each in every if each.kind <= each.POSITIONAL_OR_KEYWORD],
            "by name": [each.name for each in every if each.kind != each.POSITIONAL_ONLY],
            "required": [each.name for each in every if each.default is each.empty],
        }
    )


def members(thing, names):
    found = {name: getattr(thing, name) for name in names.split() if hasattr(thing, name)}
    return {
        "attributes": [name for name, member in found.items() if not callable(member)],
        **{f"{name}()": parameters(member) for name, member in found.items() if callable(member)},
    }


def callables():
    """What users call. Cases and results are only ever handed to them, so how those are made is private."""
    every = {name: getattr(maintopt, name) for name in maintopt.__all__}
    return {
        name: thing
        for name, thing in every.items()
        if name != "Case" and not (inspect.isclass(thing) and issubclass(thing, Result))
    }


@cache
def results():
    case = maintopt.load_case(FROZEN / "case.yaml")
    return {
        "compare": maintopt.compare(case),
        "evaluate": maintopt.evaluate(case),
        "fit_history": maintopt.fit_history(FROZEN / "lives.csv", law="weibull"),
        "fit_history of a state log": maintopt.fit_history(FROZEN / "state-log.yaml"),
        "fit_life": maintopt.fit_life([820, 1150, 1400, 1730, 2100]),
        "forecast": maintopt.forecast(case, years=2),
        "frontier": maintopt.frontier(case, points=3),
        "plan": maintopt.plan(case),
        "schedule_jobs": maintopt.schedule_jobs(FROZEN / "jobs.yaml"),
        "sensitivity": maintopt.sensitivity(case),
        "simulate": maintopt.simulate(case, runs=200, years=2),
        "solve_model": maintopt.solve_model(FROZEN / "pump.yaml"),
        "solve_system": maintopt.solve_system(FROZEN / "system.yaml"),
        "spares": maintopt.spares(FROZEN / "line-plant"),
    }


def python_surface():
    laws = [maintopt.Exponential(1), maintopt.Gamma(2, 1), maintopt.Lognormal(2, 1), maintopt.Weibull(2, 1)]
    return {
        "names": {name: parameters(thing) for name, thing in callables().items()}
        | {name: {} for name in maintopt.__all__ if name not in callables()},
        "laws": {type(law).__name__: members(law, LAW) for law in laws},
        "results": {
            name: members(result, f"{RESULT} {BESIDES.get(name, '')}")
            | {"columns of to_frame": list(result.to_frame().columns)}
            for name, result in results().items()
        },
        "InputError": members(maintopt.InputError("A problem."), "problems")
        | {"is a": [base.__name__ for base in maintopt.InputError.__mro__[1:-2]]},
    }


def commands():
    program = typer.main.get_command(app.build())
    return {"maintopt": program, **program.commands}


def command_surface():
    return {name: flags(command) for name, command in commands().items()}


def flags(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    options = [each for each in command.params if each.param_type_name == "option"]

    def spellings(switch):
        return [
            flag for each in options if each.is_flag == switch for flag in each.opts + each.secondary_opts
        ]

    # An argument is known by its place: the name that the help gives it is free to change.
    places = [f"argument {number}" for number, _ in enumerate(arguments, 1)]
    return {
        "in order": places,
        "with a value": spellings(False),
        "switches": spellings(True),
        "required": [place for place, each in zip(places, arguments, strict=True) if each.required]
        + [each.opts[0] for each in options if each.required],
    }


@cache
def schema_nodes(kind):
    schema = run("schema", kind).json
    return list(walk_schema(schema, schema["$defs"], ""))


def file_surface():
    surface = {}
    for kind in FILE_KINDS:
        found = surface[kind] = {}
        for path, node, source_of in schema_nodes(kind):
            if source_of is not None:
                found.setdefault("tables that take a source", []).append(source_of)
            if "enum" in node:
                found.setdefault(path, {})["choices"] = node["enum"]
            if "properties" in node:
                entry = found.setdefault(path or "top", {})
                entry |= {"keys": list(node["properties"]), "required": node["required"]}
    return surface


def walk_schema(node, definitions, path):
    """By a key's path in the file, since the names of a schema's definitions are private."""
    if "$ref" in node:
        node = definitions[node["$ref"].rpartition("/")[2]]
    source_of = None
    if "file" in node.get("required", ()):
        source_of, path = path, "a source"
    yield path, node, source_of
    inner = [(form, path) for form in node.get("anyOf", ())]
    inner += [(child, f"{path}.{key}".lstrip(".")) for key, child in node.get("properties", {}).items()]
    inner += [(node.get("items"), f"{path}[]"), (node.get("additionalProperties"), f"{path}.*")]
    for child, place in inner:
        if child:
            yield from walk_schema(child, definitions, place)


def json_surface():
    return {line: add_keys(answer(line)[0].json, "", {}) for line in (*WITH_FILES, *JSON_ONLY)}


def add_keys(value, path, found):
    if isinstance(value, list):
        for item in value:
            add_keys(item, f"{path}[]", found)
    elif isinstance(value, dict) and value:
        found[path or "top"] = list(dict.fromkeys([*found.get(path or "top", ()), *value]))
        for key, item in value.items():
            add_keys(item, f"{path}.{key}".lstrip("."), found)
    return found


def output_surface():
    return {line: answer(line)[1] for line in WITH_FILES}


def defaults_of(function):
    every = inspect.signature(function).parameters.values()
    return Signature({each.name: repr(each.default) for each in every if each.default is not each.empty})


def default_surface():
    return {
        "python": {name: found for name, thing in callables().items() if (found := defaults_of(thing))},
        "commands": {
            name: Signature(
                {each.opts[0]: repr(each.default) for each in command.params if not each.required}
            )
            for name, command in commands().items()
        },
        "files": {kind: file_defaults(kind) for kind in FILE_KINDS},
        "chosen by a run": {
            line: Signature({path: repr(figure(answer(line)[0].json, path)) for path in paths.split()})
            for line, paths in CHOSEN.items()
        },
    }


def file_defaults(kind):
    """None is recorded too, since a key that gains a default changes the meaning of every old file."""
    return {
        path or "top": Signature({key: repr(each.get("default")) for key, each in node["properties"].items()})
        for path, node, _ in schema_nodes(kind)
        if "properties" in node
    }


def type_name(value):
    names = {bool: "flag", int: "integer", float: "number", str: "text", list: "list", dict: "object"}
    return "null" if value is None else names.get(type(value), type(value).__name__)


def add_types(value, path, found):
    """For each key, every type that it was seen to hold."""
    if isinstance(value, dict):
        entries = [(path or "top", key, item) for key, item in value.items()]
    else:
        entries = [(path, "[]", item) for item in value] if isinstance(value, list) else []
    for holder, key, item in entries:
        if key != "[]" or not isinstance(item, dict):
            seen = found.setdefault(holder, Signature())
            seen[key] = " or ".join(sorted({*seen.get(key, type_name(item)).split(" or "), type_name(item)}))
        add_types(item, f"{path}[]" if key == "[]" else f"{path}.{key}".lstrip("."), found)
    return found


def type_surface():
    kinds = {"b": "flag", "i": "integer", "f": "number"}
    return {
        "JSON": {line: add_types(answer(line)[0].json, "", {}) for line in (*WITH_FILES, *JSON_ONLY)},
        "to_frame": {
            name: Signature(
                {
                    label: "null" if column.isna().all() else kinds.get(column.dtype.kind, "other")
                    for label, column in result.to_frame().items()
                }
            )
            for name, result in results().items()
        },
    }


def figure(value, path):
    for step in path.split("."):
        value = len(value) if step == "#" else value[int(step) if step.isdigit() else step]
    return value


SURFACE = {
    "python": python_surface,
    "commands": command_surface,
    "keys of files": file_surface,
    "keys of JSON": json_surface,
    "files written": output_surface,
    "defaults": default_surface,
    "types": type_surface,
}


def breaks(then, now, path):
    """Each way in which something that worked then would fail now."""
    where = " > ".join(path)
    if isinstance(then, dict):
        found = [f"{where}: {key} is gone" for key in then if key not in now]
        return found + [
            each for key in then if key in now for each in breaks(then[key], now[key], [*path, key])
        ]
    if isinstance(then, str):
        return (
            [] if then == now or ("types" in path and fits(now, then)) else [f"{where}: {then} became {now}"]
        )
    if path[-1] == "required":
        return [f"{where}: {name} is new" for name in now if name not in then]
    if path[-1] == "in order":
        return [] if now[: len(then)] == then else [f"{where}: {then} became {now}"]
    return [f"{where}: {name} is gone" for name in then if name not in now]


def fits(now, then):
    """Whether a program written for the recorded types can take these. Null alone tells nothing."""
    known = set(then.split(" or "))
    return then == "null" or set(now.split(" or ")) <= known | ({"integer"} if "number" in known else set())


@cache
def recorded():
    return YAML(typ="safe").load(RECORD)


def added(then, now, name=""):
    """What is recorded keeps its place, and what is new follows it."""
    if isinstance(now, dict):
        keys = dict.fromkeys([*(then or ()), *now])
        return type(now)({key: added((then or {}).get(key), now[key], key) for key in keys})
    if isinstance(now, list) and then and name not in ("in order", "required"):
        return then + [each for each in now if each not in then]
    return now


def record():
    now = {part: surface() for part, surface in SURFACE.items()}
    if broken := breaks(recorded(), now, ["surface"]) if RECORD.exists() else []:
        sys.exit("\n".join(["Not recorded, because these would break users' work:", *broken]))
    yaml = YAML(typ="safe", pure=True)
    yaml.width, yaml.allow_unicode, yaml.sort_base_mapping_type_on_output = 110, True, False
    yaml.representer.ignore_aliases = lambda _: True
    yaml.representer.add_representer(
        Signature,
        lambda writer, data: writer.represent_mapping("tag:yaml.org,2002:map", data, flow_style=True),
    )
    text = io.StringIO()
    yaml.dump(added(recorded(), now), text)
    RECORD.write_text(PREFACE + re.sub(r" +\n", "\n", text.getvalue()), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    record()
