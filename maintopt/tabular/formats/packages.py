"""The zip archives and the XML that workbooks are made of. Nothing is fetched, and no entity is expanded."""

from __future__ import annotations

import io
import posixpath
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import IO, TYPE_CHECKING
from xml.parsers import expat

from maintopt.errors import InputError, Place
from maintopt.tabular import size_limits
from maintopt.tabular.formats.tabs import too_much_unpacked

if TYPE_CHECKING:
    from lxml.etree import _Element as Element


class Package:
    """Only the parts that are opened count towards the limit. zipfile holds each to its declared size."""

    def __init__(self, data: bytes, file: str) -> None:
        self.file, self._archive = file, zipfile.ZipFile(io.BytesIO(data))
        self._parts = {
            part.filename.lower().replace("\\", "/").lstrip("/"): part for part in self._archive.infolist()
        }
        self._opened: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def open(self, name: str) -> IO[bytes]:
        part = self._parts[name.lower()]
        opened = self._opened | {part.filename: part.file_size}
        if sum(opened.values()) > size_limits.UNPACKED_BYTES:
            raise too_much_unpacked(self.file)
        if part.flag_bits & 1:
            raise PermissionError
        return self._archive.open(part)

    def count(self, name: str) -> None:
        """Notes a part that was read to its end, unlike a sheet that was only looked into."""
        part = self._parts[name.lower()]
        self._opened[part.filename] = part.file_size

    def read(self, name: str) -> bytes:
        if name not in self:
            return b""
        with self.open(name) as stream:
            self.count(name)
            return stream.read()

    def elements(self, name: str, *tags: str) -> Iterator[Element]:
        if name in self:
            with self.open(name) as stream:
                yield from elements(stream, self.file, *tags)
            self.count(name)

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the part of each of a part's relationships, by id."""
        folder, own = posixpath.split(name)
        return {
            link.attrib["Id"]: (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in self.elements(posixpath.join(folder, "_rels", f"{own}.rels"), "Relationship")
        }


def elements(stream: IO[bytes], file: str, *tags: str) -> Iterator[Element]:
    """Each element with one of these names, in any namespace, as it ends. It is then emptied."""
    from lxml import etree

    _refuse_definitions(stream, file)
    for _, element in etree.iterparse(
        stream,
        tag=[f"{{*}}{tag}" for tag in tags],
        resolve_entities=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    ):
        yield element
        element.clear()
        if (before := element.getprevious()) is not None and before.tag == element.tag:
            element.getparent().remove(before)


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their names without a namespace, which programs write or leave out."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _refuse_definitions(stream: IO[bytes], file: str) -> None:
    """Entities are defined in a DOCTYPE, which no spreadsheet writes and which precedes the first element."""

    def refuse(*_: object) -> None:
        raise InputError(
            "This XML has a DOCTYPE, which is not read. Open it in a spreadsheet and save it as xlsx.",
            Place(file),
        )

    def stop(*_: object) -> None:
        raise StopIteration

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, stop
    with suppress(StopIteration):
        parser.ParseFile(stream)
    stream.seek(0)
