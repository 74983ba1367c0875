"""The folders that a case on the page may name files in. The browser knows each only by a token."""

from __future__ import annotations

import hashlib
import re
import secrets
import shutil
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import gettempdir, mkdtemp
from typing import Self

from maintopt.errors import InputError, Place
from maintopt.report.leftovers import claim

UPLOAD_FILES = 200
KEPT_UPLOADS = 50
KEPT_BYTES = 500_000_000

# On Windows a colon leads to another drive, and these names are devices in any folder.
_BAD_PART = re.compile(r"[. ]*|.*[\\:\x00-\x1f].*|(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I | re.S)


class Folders:
    """Uploads go into a private temporary folder, which is all that the server ever writes to."""

    def __init__(self) -> None:
        self._claim = ExitStack()
        self._root = Path(mkdtemp(prefix=self._claim.enter_context(claim(Path(gettempdir())))))
        # Stands in for a folder that is no longer kept; most cases need nothing more from theirs.
        self.empty = self._root / "empty"
        self.empty.mkdir()
        self._own: dict[str, Path] = {}
        self._sizes: dict[str, int] = {}  # of the uploads, the least lately used first
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._claim.close()

    def admit(self, folder: Path) -> str:
        """A folder to read in place. Its token is the same in every run, so edits outlast a restart."""
        token = hashlib.sha256(bytes(folder.resolve())).hexdigest()[:24]
        self._own[token] = folder.resolve()
        return token

    def upload(self, files: Sequence[tuple[str, bytes]]) -> str:
        names: set[str] = set()
        for name, _ in files:
            if any(map(_BAD_PART.fullmatch, name.split("/"))):
                raise InputError("A file cannot have this name here. Rename it.", Place(name))
            if name.casefold() in names:
                raise InputError("Two files have this name. Keep one.", Place(name))
            names.add(name.casefold())
        token = secrets.token_hex(12)
        for name, content in files:
            path = self._root / token / name
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
            except OSError as error:
                shutil.rmtree(self._root / token, ignore_errors=True)
                message = f"No copy can be made ({error.strerror}). Check its name, and the room on the disk."
                raise InputError(message, Place(name)) from None
        with self._lock:
            self._sizes[token] = sum(len(content) for _, content in files)
            while len(self._sizes) > KEPT_UPLOADS or sum(self._sizes.values()) > KEPT_BYTES:
                oldest = next(iter(self._sizes))
                del self._sizes[oldest]
                shutil.rmtree(self._root / oldest, ignore_errors=True)
        return token

    def uploaded(self, token: str) -> Path | None:
        return None if token in self._own else self.find(token)

    def find(self, token: str) -> Path | None:
        with self._lock:
            if token not in self._sizes:
                return self._own.get(token)
            self._sizes[token] = self._sizes.pop(token)
            return self._root / token
