"""Bytes as text, in whichever encoding a spreadsheet or an editor chose."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from dataclasses import replace

from maintopt.errors import InputError, Place, Problems
from maintopt.units import shown

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ["cp1252", "cp1250", "cp1254", "cp1257"]
_OTHER_SCRIPTS = ["cp1251", "cp866", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "cp950"]
_NOT_WESTERN = r"\ufffd|[a-zA-Z][¹£¥¿¯¾¼]|[³¹£¥¯ì][a-z]|\b[èÈ][a-z]{3}"  # Polish or Czech, seen as cp1252
# An "é" on its own, or a one-letter word between Latin ones. A tag may have one Cyrillic letter.
_LONE_LATIN = rb"(?<![A-Za-z])\xe9(?![A-Za-z])|(?<=[A-Za-z] )[\xe0-\xff](?= [A-Za-z])"
_SAMPLE = 200_000  # bytes of words that are not ASCII


def decode(
    data: bytes,
    place: Place,
    problems: Problems,
    encoding: str | None,
    advice: Callable[[str, str], str] | None,
) -> str:
    """The text, with every line ending in \\n. A code page that had to be guessed is named in a warning."""
    codec = _marked(data) or ("utf-8" if _is_utf8(data) else encoding)
    if encoding and not _marked(data) and codecs.lookup(encoding).name.startswith("utf"):
        codec = encoding
    guessed = codec is None
    codec = codec or _code_page(data)
    try:
        text = data.decode(codec)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"This line is not {codec.removesuffix('-sig')} text like the rest. "
            "Type its special letters again, and save the file as UTF-8.",
            replace(place, line=line),
        ) from None
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:2000])) > max(20, len(text[:2000]) // 20):
        raise InputError("This is neither text nor a workbook. Save it as xlsx or CSV.", place)
    if guessed:
        words = (
            word for line in text.split("\n") if not line.isascii() for word in re.split(r"[,;\s]", line)
        )
        example = next((word for word in words if not word.isascii()), "")
        problems.warn(
            f"The file does not name its encoding, and was read as {codec}, which gives {shown(example)}. "
            f"If that is wrong, save it as UTF-8{' or ' + advice('encoding', 'NAME') if advice else ''}.",
            place,
        )
    # Old exports pad text with NUL and end with Ctrl-Z.
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\0", "").lstrip("\ufeff").rstrip("\x1a")


def opening(data: bytes) -> str:
    """The first of a file's text, well enough to tell its kind."""
    return data[:8000].decode(_marked(data) or "latin-1", "replace").lstrip("\ufeff \t\r\n")


def _marked(data: bytes) -> str | None:
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return codec
    # UTF-16 without a mark: every digit and separator has a zero byte on the same side.
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > max(len(data[:4000]) / 12, 10 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(data: bytes) -> bool:
    """True also of UTF-8 with a stray byte, which is refused at its line and not read as a code page."""
    if data.isascii():
        return True
    text = data.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", text))
    return len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray


def _code_page(data: bytes) -> str:
    """A register has too few words for statistics alone, so the two usual pages are favoured."""
    lines = b" ".join(line for line in data.splitlines() if not line.isascii())[: 20 * _SAMPLE]
    if not re.search(rb"[\xc0-\xff]{2}", lines):
        lines = re.sub(_LONE_LATIN, b"", lines)
    words = dict.fromkeys(word for word in re.split(rb"[\x00-\x3f]+", lines) if not word.isascii())
    sample = b" ".join(words)[:_SAMPLE]
    letters = len(re.findall(rb"[\x81-\x9f\xc0-\xff]", sample))
    among_latin = len(re.findall(rb"(?<=[A-Za-z])[\x81-\xff]|[\x81-\xff](?=[A-Za-z])", sample))
    latin = 2 * among_latin >= letters
    if latin and not re.search(_NOT_WESTERN, sample.decode("cp1252", "replace")):
        return "cp1252"
    if not latin and _looks_russian(sample.decode("cp1251", "replace")):
        return "cp1251"
    from charset_normalizer import from_bytes

    # Japanese looks Latin by that count, since the second byte of a letter may be ASCII.
    groups = [_LATIN[1:], _OTHER_SCRIPTS] if latin else [_OTHER_SCRIPTS + _LATIN]
    for pages in groups:
        if best := from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
        if latin and "\ufffd" not in sample.decode(pages[0], "replace"):
            break
    return groups[0][0]


def _looks_russian(text: str) -> bool:
    words = re.findall(r"[^\x00-\x7f\xa0«»№–—°€’“”…]+", text)
    sound = [
        word
        for word in words
        if re.fullmatch("[А-яЁёІіЇїЄєҐґЎў]+", word) and (word.isupper() or word[1:] == word[1:].lower())
    ]
    return 10 * len(sound) >= 8 * len(words)
