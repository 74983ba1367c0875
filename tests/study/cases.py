"""Cases for tests, from plain dictionaries."""

import copy

from ruamel.yaml import YAML

from maintopt.case.register.file import case_from
from maintopt.case.register.schema import CaseFile
from maintopt.errors import Problems
from maintopt.tabular.read.loading import load_data
from tests.support import REFERENCE

DRIVES = REFERENCE / "drives.yaml"
_DRIVES = YAML(typ="safe").load(DRIVES)


def case_of(data):
    problems = Problems()
    return case_from(load_data({"format": 1, **data}, CaseFile, problems=problems), problems)


def drives(**plan):
    data = copy.deepcopy(_DRIVES)
    data["plan"] |= plan
    return data


def random_fleet(rng, assets, **plan):
    """The twelve strategies of the drives, on assets drawn as in the fleet benchmark."""
    ranges = {"shape": (1.5, 3.5), "scale": (3000, 20000), "hidden_share": (0, 0.3), "importance": (0.2, 1)}
    columns = {name: rng.uniform(*ends, assets).tolist() for name, ends in ranges.items()}
    rows = [
        {"id": f"a{at}", **{name: values[at] for name, values in columns.items()}} for at in range(assets)
    ]
    return drives() | {"assets": rows, "plan": plan}


def one_asset(asset, task, repair, policy=(), **plan):
    return {
        "assets": [{"id": "pump", **asset}],
        "tasks": [{"name": "service", "duration": 2, "cost": 100, **task}],
        "repairs": [{"name": "mend", "duration": 20, "cost": 1000, **repair}],
        "policies": [{"name": "planned", "cycle": ["service"], **dict(policy)}],
        "plan": plan,
    }


def options_case(options, **plan):
    """`options` holds, for each asset, rows of the options table."""
    return {
        "assets": [{"id": f"a{at}"} for at in range(len(options))],
        "options": [
            {"asset": f"a{at}", "policy": f"p{number}", **row}
            for at, rows in enumerate(options)
            for number, row in enumerate(rows)
        ],
        "plan": plan,
    }
