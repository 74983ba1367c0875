"""The command line."""

from __future__ import annotations

import atexit
import gc
import sys
from collections.abc import Sequence

# Modules and a register's records are many and stay, so looking for cycles among them is time lost.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    try:
        if arguments is None:
            atexit.register(gc.freeze)  # so that Python's last look for cycles has nothing to go through
        if arguments is None and sys.argv[1:2] != ["serve"]:  # the process is ours alone, and will end
            gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        from maintopt.cli import app, console

        if arguments is None:
            arguments = sys.argv[1:]
            console.prepare(as_json="--json" in arguments)
        return app.run(list(arguments))
    except KeyboardInterrupt:  # while Python was still loading the program
        return 130
