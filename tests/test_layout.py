"""The package stays easy to find one's way in."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.support import ROOT

FILES = [path for path in (ROOT / "maintopt").rglob("*.py") if path.stem != "__init__"]
MODULES = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in FILES}


def imported_by(path):
    """Also inside functions, and for type checking alone."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (node.module, *(f"{node.module}.{each.name}" for each in node.names))


def test_there_is_no_import_cycle():
    imports = {name: MODULES.keys() & set(imported_by(path)) for name, path in MODULES.items()}
    order = list(TopologicalSorter(imports).static_order())  # a cycle raises, and is named
    assert order.index("maintopt.errors") < order.index("maintopt.study.plan.run")


def test_no_folder_is_crowded_and_no_file_has_a_twin_folder():
    assert [folder for folder, count in Counter(path.parent for path in FILES).items() if count > 22] == []
    assert [path for path in FILES if (path.with_suffix("") / "__init__.py").exists()] == []
