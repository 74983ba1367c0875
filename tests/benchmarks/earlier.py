"""The package as it was at an earlier commit, to be measured in the same run."""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

COMMIT = "13feb52"
ROOT = Path(__file__).parents[2]


@contextmanager
def earlier_source(commit=COMMIT):
    """A folder that holds that commit's package, or None in a clone that lacks the commit."""
    command = ["git", "-C", ROOT, "archive", "--format=zip", commit, "maintopt"]
    if (done := subprocess.run(command, capture_output=True, check=False)).returncode:
        yield None
        return
    with tempfile.TemporaryDirectory() as name:
        zipfile.ZipFile(io.BytesIO(done.stdout)).extractall(name)
        subprocess.run([sys.executable, "-m", "compileall", "-q", name], check=True)
        yield Path(name)


def python_with(source, *arguments):
    """What Python prints for these arguments, where `import maintopt` finds the package in `source`."""
    command = [sys.executable, "-P", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(source)}
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout
