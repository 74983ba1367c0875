"""Runs the manual's examples. A line shown under a command must be in its output; ... is anything."""

import doctest
import re
import runpy
import shlex
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

import pytest

from maintopt.case.register.schema import CaseFile
from maintopt.cli.app import COMMANDS
from maintopt.tabular.schema.fields import Record
from tests.running import run
from tests.support import CASES, ROOT

GUIDE, REFERENCE = ROOT / "docs" / "guide", ROOT / "docs" / "reference"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pytest.fixture
def beside_the_cases(tmp_path, monkeypatch):
    shutil.copytree(CASES, tmp_path / "cases")
    monkeypatch.chdir(tmp_path)


WALK = [GUIDE / "log.md", GUIDE / "review.md"]  # the second plans what the first imports


@pytest.mark.parametrize(
    "pages",
    [WALK, *([page] for page in PAGES if page not in WALK and blocks(page, "console"))],
    ids=lambda pages: pages[-1].name,
)
def test_commands_print_what_is_shown(pages, beside_the_cases):
    examples = "".join(block for page in pages for block in blocks(page, "console"))
    for example in re.split(r"^\$ ", examples, flags=re.MULTILINE)[1:]:
        command, *shown = example.splitlines()
        done = run(*shlex.split(command)[1:])
        assert done.status in (0, 3), done.err
        for line in shown:
            parts = (re.escape(" ".join(part.split())) for part in line.split("..."))
            assert re.search(".*".join(parts), done.words), f"{command} does not print: {line}\n{done.out}"


def test_the_first_command_prints_a_plan_and_writes_only_to_an_ignored_folder(beside_the_cases):
    (line,) = blocks(ROOT / "README.md", "sh")[0].splitlines()
    commands = [step.split()[1:] for step in line.split(" && ") if step.startswith(".venv/bin/maintopt")]
    before = files_outside("out")
    for words in [commands[0], *commands]:  # the second import meets the first one's case
        done = run(
            *(name for word in words for name in (sorted(Path().glob(word)) if "*" in word else [word]))
        )
        assert done.status == 0, done.err
    assert "The plan for 40 assets" in done.words
    assert Path("out/results/report.html").is_file()
    assert files_outside("out") == before
    assert "/out/" in text_of(ROOT / ".gitignore").split()


def files_outside(folder):
    return {
        path: path.read_bytes() for path in Path().rglob("*") if path.is_file() and path.parts[0] != folder
    }


def test_the_readme_lists_every_page_and_case_and_every_picture_is_shown():
    readme, manual = text_of(ROOT / "README.md"), "".join(map(text_of, PAGES))
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT).as_posix()})" not in readme] == []
    assert [case.name for case in CASES.iterdir() if f"`{case.name}`" not in readme] == []
    assert [each.name for each in (ROOT / "docs").glob("*.png") if f"{each.name})" not in manual] == []


def test_the_dairys_files_are_what_its_script_writes(beside_the_cases):
    for path in Path("cases/dairy").glob("*.csv"):
        path.unlink()
    runpy.run_path("cases/dairy/make_files.py", run_name="__main__")
    for name in ("equipment.csv", "pm-list.csv", "work-orders.csv"):
        assert text_of(Path("cases/dairy", name)) == text_of(CASES / "dairy" / name)


@pages_with("pycon")
def test_python_gives_what_is_shown(page, beside_the_cases):
    test = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page.name, None, 0)
    assert doctest.DocTestRunner().run(test) == (0, len(test.examples))


@pytest.mark.parametrize("case", blocks(REFERENCE / "case.md", "yaml"), ids=["policies", "routines"])
def test_the_small_case_plans(case, tmp_path):
    (tmp_path / "case.yaml").write_text(case)
    assert run("plan", tmp_path, "--json").json["status"] == "optimal"


@pytest.mark.parametrize(
    ("command", "page"),
    [("schedule", "schedules.md"), ("model", "state-graphs.md"), ("system", "systems.md")],
)
def test_the_small_file_is_solved(command, page, tmp_path):
    (tmp_path / "small.yaml").write_text(blocks(REFERENCE / page, "yaml")[0])
    done = run(command, tmp_path / "small.yaml")
    assert done.status == 0, done.err


def keys_of(model) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield name
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Record):
                yield from keys_of(inner)


def test_every_column_and_command_is_described():
    case = "".join(text_of(REFERENCE / name) for name in ("case.md", "schedules.md", "history.md"))
    commands = text_of(REFERENCE / "commands.md")
    assert [key for key in keys_of(CaseFile) if not re.search(rf"`{key}\b|^{key}:", case, re.MULTILINE)] == []
    assert [name for names in COMMANDS.values() for name in names if f"`{name}" not in commands] == []


def test_links_lead_somewhere_and_named_tests_exist():
    tests = "".join(map(text_of, (ROOT / "tests").rglob("test_*.py")))
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", text_of(page)):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            titles = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
        assert [
            name for name in re.findall(r"`(test_\w+)`", text_of(page)) if f"def {name}(" not in tests
        ] == []
