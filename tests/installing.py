"""Installs the last commit as a user would, outside the checkout, and tries it there.

    python -m tests.installing [PYTHON ...]            from a wheel and from a git URL, on each Python
    python -m tests.installing --lowest [PYTHON ...]   the tests, with each dependency at its lower bound

It needs git and a package registry and takes minutes, so pytest does not run it.
"""

import argparse
import http.client
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import threading
import time
import tomllib
from contextlib import closing
from pathlib import Path

from tests.support import ROOT

# Nothing may lead an installed copy back to the checkout.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}


class Failed(Exception):
    pass


def call(*command, folder):
    words = [str(word) for word in command]
    done = subprocess.run(
        words, cwd=folder, env=ENVIRONMENT, capture_output=True, encoding="utf-8", timeout=3600
    )
    if done.returncode:
        raise Failed(f"{shlex.join(words)} gave status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def require(holds, fault):
    if not holds:
        raise Failed(fault)


def new_environment(python, folder):
    """The folder of its programs."""
    call(python, "-m", "venv", folder / "venv", folder=folder)
    return folder / "venv" / ("Scripts" if os.name == "nt" else "bin")


def try_install(python, route, clone, folder):
    programs = new_environment(python, folder)
    pip, maintopt = programs / "pip", programs / "maintopt"
    if route == "wheel":
        call(pip, "wheel", "--no-deps", "--wheel-dir", folder, clone, folder=folder)
        (source,) = folder.glob("maintopt-*.whl")
    else:
        source = f"git+{clone.as_uri()}"
    call(pip, "install", "--no-compile", source, folder=folder)
    call(pip, "check", folder=folder)
    check_files(programs, clone, folder)
    for name, flags in (("plant", []), ("workbook", ["--excel"])):
        call(maintopt, "init", name, *flags, folder=folder)
        call(maintopt, "plan", name, "--out", f"{name}-results", folder=folder)
        check_results(folder / f"{name}-results")
    exports = sorted((clone / "cases" / "dairy").glob("*.csv"))
    call(maintopt, "import", *exports, "--yes", "--downtime-cost", "400", "--out", "dairy", folder=folder)
    call(maintopt, "plan", "dairy", "--out", "dairy-results", folder=folder)
    check_results(folder / "dairy-results")
    check_page(maintopt, "plant", folder)
    seconds = min(timed(maintopt, "--help", folder=folder) for _ in range(5))
    version = call(programs / "python", "--version", folder=folder).strip()
    return f"{version}, {route}: init, import, plan and serve work; --help takes {seconds:.2f} s"


def check_files(programs, clone, folder):
    """Templates, scripts and the example are no Python, so a build can leave them out unnoticed."""
    where = call(programs / "python", "-c", "import maintopt; print(maintopt.__path__[0])", folder=folder)
    package = Path(where.strip()).resolve()
    require(package.is_relative_to(folder), f"maintopt came from {package}, not from the new environment.")
    names = call("git", "ls-files", folder=clone / "maintopt").splitlines()
    missing = [name for name in names if not (package / name).is_file()]
    require(not missing, f"Not installed: {', '.join(missing)}")


def check_results(results):
    for name in ("report.html", "plan.xlsx", "plan.json", "schedule.ics"):
        require((results / name).is_file(), f"plan --out wrote no {name}.")
    status = json.loads((results / "plan.json").read_text(encoding="utf-8"))["status"]
    require(status == "optimal", f"The example's plan is {status}, not optimal.")


def check_page(maintopt, case, folder):
    command = [maintopt, "serve", case, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as server:
        watchdog = threading.Timer(120, server.kill)
        watchdog.start()
        try:
            address = re.search(r"http://127\.0\.0\.1:(\d+)/", server.stdout.readline())
            require(address, "serve printed no address.")
            port = int(address[1])
            linked = re.findall(r'(?:src|href)="(/[^"]+)"', fetch(port, "GET", "/").decode())
            require(linked, "The page links to no script or style.")
            for path in linked:
                fetch(port, "GET", path)
            require(
                b"feed pump 1" in fetch(port, "POST", "/api/open/given"), "The page did not open the case."
            )
        finally:
            server.terminate()
            server.communicate()
            watchdog.cancel()


def fetch(port, method, path):
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path)
        response = connection.getresponse()
        require(response.status == 200, f"{method} {path} gave status {response.status}.")
        return response.read()


def timed(*command, folder):
    start = time.perf_counter()
    call(*command, folder=folder)
    return time.perf_counter() - start


def try_lowest(python, route, clone, folder):
    project = tomllib.loads((clone / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["test"]]
    unbounded = [need for need in needs if ">=" not in need]
    require(not unbounded, f"No lower bound: {', '.join(unbounded)}")
    programs = new_environment(python, folder)
    pins = [need.replace(">=", "==") for need in needs]
    call(programs / "pip", "install", "--no-compile", "--editable", clone, *pins, folder=folder)
    outcome = call(programs / "pytest", "-q", "--tb=short", folder=clone).splitlines()[-1]
    return f"{call(programs / 'python', '--version', folder=folder).strip()}, {route}: {outcome}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pythons", nargs="*", metavar="PYTHON", default=[sys.executable])
    parser.add_argument("--lowest", action="store_true", help="use the oldest Python that is supported")
    options = parser.parse_args()
    attempt, routes = (try_lowest, ["lower bounds"]) if options.lowest else (try_install, ["wheel", "git"])
    if (data := ROOT.parent / "shared" / "data").is_dir():  # the clone's tests would not find it
        ENVIRONMENT.setdefault("MAINTOPT_DATA", str(data))
    failures = 0
    for python in options.pythons:
        # The commands run in another folder, where a relative path would lead nowhere.
        program = Path(python).absolute() if os.sep in python else python
        for route in routes:
            with tempfile.TemporaryDirectory() as scratch:
                folder = Path(scratch).resolve()
                try:
                    call("git", "clone", "--quiet", ROOT, "clone", folder=folder)
                    print(attempt(program, route, folder / "clone", folder), flush=True)
                except (Failed, OSError, subprocess.TimeoutExpired) as fault:
                    print(f"{python}, {route}: FAILED. {fault}", flush=True)
                    failures += 1
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
