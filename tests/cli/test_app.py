"""The frame around every command, tried with a stand-in command whose work each test chooses."""

import errno
import io
import json
import os
import shlex
import signal
import subprocess
import sys
import textwrap
from importlib.metadata import version

import pytest

from maintopt.cli import main
from tests.running import run
from tests.support import ROOT

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and terminals")

PROGRAM = """
import os, signal, sys, time, types
from maintopt import progress
from maintopt.cli import main
from maintopt.cli.common import JsonFlag, OutDir, deliver
from maintopt.errors import InputError, Place, Problem
from tests.report import samples

def command(as_json: JsonFlag = False, out: OutDir = None):
    result = samples.Sample()
{work}
    deliver(result, lambda _: samples.page(), as_json, out)

module = sys.modules["maintopt.cli.commands.plan"] = types.ModuleType("maintopt.cli.commands.plan")
module.command = command
sys.exit(main())
"""
SLOW = "time.sleep(0.6); progress.advance('Weighing [b]options', 0.5); time.sleep(0.3)"


def launch(work, *arguments, env=(), **streams):
    program = PROGRAM.format(work=textwrap.indent(work, "    "))
    inherited = {name: value for name, value in os.environ.items() if name != "MAINTOPT_TRACEBACK"}
    return subprocess.run(
        [sys.executable, "-c", program, "plan", *map(str, arguments)],
        cwd=ROOT,
        env=inherited | {"PYTHONIOENCODING": "utf-8"} | dict(env),
        encoding="utf-8",
        timeout=120,
        check=False,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


def test_version_and_help():
    assert run("--version").out == f"maintopt {version('maintopt')}\n"
    assert (run().status, run("--help").status) == (0, 0)


def test_help_loads_no_heavy_library():
    program = (
        "import sys; from maintopt.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stderr
    assert not {"numpy", "scipy", "pandas", "pydantic", "plotly", "pulp", "fastapi"} & set(loaded.split())


def test_a_plan_on_the_terminal_loads_no_library_for_files():
    program = (
        "import sys; from maintopt.cli import main; status = main(['plan', 'cases/rolling-mill']);"
        "print(status, *sys.modules, file=sys.stderr)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    status, *loaded = done.stderr.split()
    assert status == "0"
    assert not {"pandas", "plotly", "jinja2", "xlsxwriter", "icalendar", "fastapi"} & set(loaded)


def test_a_usage_error_is_bad_input():
    done = run("plam", "--json")
    assert (done.status, done.json["error"]) == (2, "bad_input")
    assert "No such command 'plam'" in done.err


def test_bad_input_lists_every_problem_with_its_place():
    work = "raise InputError([Problem('Too big.', Place('a.csv', row=14, column='x')), Problem('No tasks.')])"
    done = launch(work, "--json")
    assert done.returncode == 2
    assert done.stderr == '2 problems to mend:\n- a.csv, row 14, column "x": Too big.\n- No tasks.\n'
    first, _ = json.loads(done.stdout)["problems"]
    assert {key: value for key, value in first.items() if value} == {
        "message": "Too big.",
        "file": "a.csv",
        "row": 14,
        "column": "x",
    }


def test_a_fault_is_short_unless_the_traceback_is_asked_for():
    done = launch("1 / 0", "--json")
    assert (done.returncode, json.loads(done.stdout)["error"]) == (1, "fault")
    assert "ZeroDivisionError" in done.stderr
    assert "Traceback" not in done.stderr
    assert "Traceback" in launch("1 / 0", env={"MAINTOPT_TRACEBACK": "1"}).stderr


def test_json_stands_alone_with_warnings_files_and_stray_output(tmp_path):
    work = "os.write(1, b'solver noise')\n"
    work += "result = samples.Sample(feasible=False, value=float('nan'), warnings=(Problem('Hm.'),))"
    done = launch(work, "--json", "--out", tmp_path)
    content = json.loads(done.stdout)
    assert (done.returncode, content["value"], content["warnings"]) == (3, None, ["Hm."])
    assert "Warning: Hm." in done.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "plan.csv",
        "report.html",
        "sample.json",
        "sample.xlsx",
    ]
    assert (tmp_path / "sample.json").read_text() == done.stdout


def test_an_unusable_folder_is_refused_before_the_work(tmp_path):
    (tmp_path / "file").touch()
    done = launch("1 / 0", "--out", tmp_path / "file")
    assert (done.returncode, "a folder is needed" in done.stderr) == (2, True)


def test_a_console_without_unicode_loses_nothing():
    done = launch("", env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert "-----" in done.stdout
    assert "Насос".encode("unicode_escape").decode() in done.stdout


@posix
def test_a_closed_pipe_does_not_stop_the_files(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = launch("", "--out", tmp_path, stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")
    assert (tmp_path / "report.html").exists()


@posix
def test_progress_shows_on_a_terminal_and_not_in_a_pipe():
    assert launch(SLOW, env={"FORCE_COLOR": "1"}).stderr == ""
    screen, terminal = os.openpty()
    done = launch(SLOW, "--json", stderr=terminal, env={"TERM": "xterm"})
    os.write(terminal, b"end")
    drawn = os.read(screen, 100_000).decode(errors="replace")
    os.close(screen)
    os.close(terminal)
    assert "Weighing [b]options" in drawn
    assert "50%" in drawn
    assert json.loads(done.stdout)["value"] == 1.5


@posix
@pytest.mark.parametrize(
    ("work", "status", "message"),
    [
        (f"os.fsync = lambda _: os.kill(os.getpid(), {int(signal.SIGINT)})", 130, "Stopped."),
        ("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (9999, 9999))", 2, "The disk is full."),
    ],
)
def test_a_run_cut_short_while_writing_leaves_the_earlier_files(tmp_path, work, status, message):
    (tmp_path / "report.html").write_text("earlier")
    done = launch(work, "--out", tmp_path)
    assert (done.returncode, message in done.stderr) == (status, True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"report.html": "earlier"}


@pytest.mark.parametrize("number", [errno.EPIPE, errno.EINVAL, errno.EIO, errno.ECONNRESET])
def test_a_reader_that_has_gone_costs_no_file_however_the_system_says_so(tmp_path, monkeypatch, number):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(number, os.strerror(number))

    monkeypatch.setattr(sys, "stdout", Closed())
    monkeypatch.setattr(sys, "stderr", Closed())
    assert main(["check", str(ROOT / "cases/heating-plant"), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "report.html").exists()


def test_redirected_text_is_utf_8_whatever_the_code_page():
    legacy = {"PYTHONIOENCODING": "", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "Насос" in launch("", env=legacy).stdout


@pytest.mark.parametrize(
    ("name", "argument"),
    [
        ("plant", "plant"),
        ("my plant/A&B (it's new), 2", '"my plant/A&B (it\'s new), 2"'),
        ("my plant.xlsx", '"my plant.xlsx"'),
        ("-north", "./-north"),
        ("$5 or %PATH%", "."),
    ],
)
def test_the_command_that_init_prints_suits_every_shell(tmp_path, monkeypatch, name, argument):
    monkeypatch.chdir(tmp_path)
    done = run("init", f"./{name}")
    command = done.out.splitlines()[-1].strip()
    assert command == f"maintopt plan {argument} --out results"
    if "Go into that folder" in done.out:
        monkeypatch.chdir(name)
    assert run("check", shlex.split(command)[2]).status == 0
