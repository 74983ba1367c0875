import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from maintopt.report import leftovers, saving

# Saves as Windows does, with no hard link, and halts for good before the first draft is put in place.
HALTING = """
import pathlib, sys
from maintopt.report import saving

def halt(path, target, replace=pathlib.Path.replace):
    if path.suffix == ".new":
        print(flush=True)
        sys.stdin.read()
    return replace(path, target)

def refuse(*_):
    raise OSError

pathlib.Path.replace, pathlib.Path.hardlink_to = halt, refuse
saving.save(pathlib.Path(sys.argv[1]), {"plan.csv": b"new", "jobs.csv": b"new"})
"""


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_a_later_run_tidies_up_after_a_killed_one_but_not_a_live_one(tmp_path):
    (tmp_path / "plan.csv").write_bytes(b"earlier")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HALTING, tmp_path], **pipes) as first:
        try:
            first.stdout.readline()
            drafts = names(tmp_path)
            saving.save(tmp_path, {"a.csv": b""})
            assert len(drafts) == 4 and names(tmp_path) == {*drafts, "a.csv"}
        finally:
            first.kill()
    saving.save(tmp_path, {"a.csv": b""})
    assert names(tmp_path) == {"a.csv", "plan.csv"}
    assert (tmp_path / "plan.csv").read_bytes() == b"earlier"


def test_a_draft_without_a_lock_goes_only_when_it_is_old(tmp_path):
    old, *kept = ".maintopt-0123456789ab.new", ".maintopt-notes.new", ".maintopt-ba9876543210.new"
    for name in (old, *kept):
        (tmp_path / name).touch()
    for name in (old, kept[0]):
        os.utime(tmp_path / name, (0, 0))
    saving.save(tmp_path, {"a.csv": b""})
    assert names(tmp_path) == {"a.csv", *kept}


@pytest.mark.parametrize("alive", [True, False])
def test_on_windows_a_run_lives_while_its_lock_cannot_be_deleted(tmp_path, monkeypatch, alive):
    lock, upload = tmp_path / ".maintopt-0123456789ab.lock", tmp_path / ".maintopt-0123456789ab-x/assets.csv"
    upload.parent.mkdir()
    upload.touch()
    lock.touch()

    def unlink(path, remove=Path.unlink):
        if alive and path == lock:
            raise PermissionError
        remove(path)

    monkeypatch.setattr(leftovers, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(Path, "unlink", unlink)
    with leftovers.claim(tmp_path):
        assert (lock.exists(), upload.exists()) == (alive, alive)
