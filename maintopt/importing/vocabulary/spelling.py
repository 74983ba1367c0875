"""Brings words to the form in which the vocabulary is compared."""

from __future__ import annotations

import re
import unicodedata
from functools import cached_property, lru_cache

_WORD = re.compile(r"[^\W\d_]+")
_ENDING = re.compile(r"(?:ies|es|en|s|e|y|a|o|ами|ов|еи|ои|ыи|ии|ая|ого|ия|ие|ам|ах|ом|[аяыиуеоь])$")


@lru_cache(maxsize=50_000)
def plain(text: str) -> str:
    """In lower case and without accents, with the German ae, oe and ue as a, o and u."""
    text = text.casefold()
    if not text.isascii():
        text = "".join(
            sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign)
        )
    return re.sub(r"(?<=[aou])e(?=[a-z])", "", text)


def words_of(text: str) -> list[str]:
    """As they are spelt, in lower case."""
    return _WORD.findall(text.casefold())


def stem(word: str) -> str:
    """Enough to know a plural or a Russian case for the same word."""
    word = plain(word)
    short = _ENDING.sub("", word)
    return short if len(short) > 2 else word


class Words:
    """Words to find. `grease` is that alone, `greas-` any that begins so, `-filter-` any that holds it.

    An underscore stands for a space.
    """

    def __init__(self, listed: str) -> None:
        def pattern(entry: str) -> str:
            body = re.escape(plain(entry.strip("-"))).replace("_", r"[\W_]*")
            opening = "" if entry.startswith("-") else r"(?<![^\W\d_])"
            return opening + body + ("" if entry.endswith("-") else r"(?![^\W\d_])")

        self._source = "|".join(map(pattern, sorted(listed.split(), key=len, reverse=True)))
        self._is_in = lru_cache(maxsize=4096)(lambda text: self._pattern.search(plain(text)) is not None)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(self._source)

    def __call__(self, text: str) -> bool:
        return self._is_in(text)

    def removed_from(self, text: str) -> str:
        return self._pattern.sub(" ", plain(text))
