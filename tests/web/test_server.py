"""`maintopt serve` itself."""

import ctypes
import re
import signal
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import httpx
import pytest

from maintopt.web.server import listening, web_server
from tests.running import run
from tests.support import CASES


def test_it_listens_on_loopback_alone():
    with listening(0) as listener:
        assert listener.getsockname()[0] == "127.0.0.1"


def test_a_busy_port_gives_a_clear_message():
    with listening(0) as taken:
        port = taken.getsockname()[1]
        ran = run("serve", "--port", port, "--no-browser")
    assert ran.status == 2
    assert f"Port {port} is in use" in ran.words
    assert "--port 0" in ran.words


def test_a_case_that_is_not_there_is_refused_before_the_page_starts(tmp_path):
    ran = run("serve", tmp_path / "plant.xlsx", "--port", 0, "--no-browser")
    assert (ran.status, ran.out) == (2, "")
    assert "There is no file" in ran.err


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_it_prints_its_address_and_leaves_no_upload_behind(tmp_path, monkeypatch, ending):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [
        sys.executable,
        "-m",
        "maintopt",
        "serve",
        CASES / "rolling-mill",
        "--port",
        "0",
        "--no-browser",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
            with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
                assert "rolling-mill/case.yaml" in client.get("/").text
                client.post("/api/upload", files={"files": ("assets.csv", b"id\npump\n")})
            assert list(tmp_path.rglob("assets.csv"))
            server.send_signal(signal.Signals[ending])
            out, err = server.communicate(timeout=60)
        finally:
            server.kill()
    assert (server.returncode, err, "Stopped" in out) == (0, "", True)
    assert list(tmp_path.iterdir()) == []


def test_a_closing_windows_console_removes_the_uploads(tmp_path, monkeypatch):
    handlers = {}
    kernel = SimpleNamespace(SetConsoleCtrlHandler=handlers.__setitem__)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(ctypes, "WINFUNCTYPE", lambda *_: lambda function: function, raising=False)
    monkeypatch.setattr("maintopt.web.server.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with web_server(None):
        (handler,) = handlers
        assert handler(0) is False and list(tmp_path.iterdir())  # Ctrl-C is left to Python
        assert handler(2) is False and not list(tmp_path.iterdir())
    assert handlers == {handler: False}
