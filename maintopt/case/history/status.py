"""What a work order's status says of it, in the words of SAP, Maximo and other systems."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Literal

Status = Literal["cancelled", "open", "done", "unknown"]


def _words(listed: str) -> re.Pattern[str]:
    """A word that ends in - is any that begins so. An underscore stands for a space, or none."""
    forms = (word.replace("-", r"\w*").replace("_", r"[\W_]*") for word in listed.split())
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(forms)})(?![^\W_])")


# The first that fits decides: SAP writes "REL CNF" for confirmed work, and "TECO NCMP" for work not done.
_MEANINGS: tuple[tuple[Status, re.Pattern[str]], ...] = (
    (
        "cancelled",
        _words(
            "can canc- void- reject- delet- duplicate skip- missed abandon- dlfl dlt lövm ncmp storn- "
            "abgebrochen abgelehnt gelöscht anulad- rechazad- annul- отмен- отклон- аннулир- удал[её]н-"
        ),
    ),
    (
        "open",
        _words("not_(?:done|comp-|finished|started|closed) incomplete unfinished partial- nicht не no"),
    ),
    (
        "done",
        _words(
            "teco clsd cnf comp complet- close- done finished repaired tabg abgs rück erledigt abgeschlossen "
            "cerrad- terminad- finalizad- выполнен[оа]? закрыт- заверш-"
        ),
    ),
    (
        "open",
        _words(
            "open- reopen- new draft to_do wappr appr approved wsch wmatl wpcond inprg in_progress wip "
            "started assigned issued rel released planned scheduled pending overdue due requested waiting "
            "awaiting hold on_hold deferred postponed backlog crtd created erof frei offen neu eröffnet "
            "geplant freigegeben in_arbeit in_bearbeitung abiert- pendiente nuev- programad- en_curso "
            "en_proceso открыт- нов- создан- запланир- в_работе"
        ),
    ),
)


@lru_cache(maxsize=1024)
def meaning_of(status: str) -> Status:
    text = status.casefold()
    return next((meaning for meaning, words in _MEANINGS if words.search(text)), "unknown")
