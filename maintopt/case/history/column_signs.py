"""Whether a column of a table of lives could say who survived, going by its header and its values."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection

from maintopt.case.history.placeholders import is_placeholder
from maintopt.tabular.read.headers import words
from maintopt.tabular.read.matching import UnreadColumn
from maintopt.tabular.schema import cell_types
from maintopt.tabular.schema.cell_types import Style

TELLING = re.compile(
    r"cens|zens|susp|fail|event|stat(?!ion|or)|dead|died|death|alive|surviv|broke|outcome|running|in service"
    r"|ausf[aä]ll|ausgef|defekt|zustand|ereignis|fall[oa]|aver[ií]|estado|panne|d[ée]faill|[ée]tat|guast"
    r"|falh|отказ|состоян|статус|ценз|событ"
)
_OF_SURVIVORS = re.compile(r"(?:suspensions?|survivors?|(?:right )?censored)(?: (?:times?|ages?|hours))?")
# Words that turn a header such as "year" or "cost" to how a life ended: "removal year", "repair cost".
_ENDING = re.compile(
    r"\b(?:remov|replac|chang|exchang|swap|scrap|retir|return|reject|damag|worn|crack|leak|seiz|fault|defect"
    r"|ok\b|good|bad|activ|work|use\b|operat(?:ing|ional)$|end|result|reason|condition|flag|claim|out\b|down"
    r"|up\b|off\b|lost|stop|trip|burn|still|repair|intact|pass)"
)
# Headers whose last word says whose life it is, where, when or under what duty.
_DESCRIBING = re.compile(
    r"\b(?:serial|sn|s/n|tag|site|plant|location|area|line|station|position|side|region|country|city|building"
    r"|floor|zone|customer|client|owner|department|dept|org|team|shift|operator|technician|engineer|inspector"
    r"|crew|contractor|make|maker|manufacturer|mfr|oem|supplier|vendor|brand|model|series|version|revision"
    r"|generation|design|batch|lot|size|diameter|length|material|alloy|grade|colou?r|coat(?:ed|ing)"
    r"|lubrica\w+|oil|grease|fluid|fuel|medium|product|process|application|duty|criticality|critical|priority"
    r"|temperature|temp|humidity|load|stress|voltage|power|rating|speed|rpm|pressure|flow|vfd|vsd|drive"
    r"|outdoors?|indoors?|offshore|onshore|coastal|environment|climate|season|weekend|night|warranty|spare"
    r"|redundant|monitored|insured|leased|imported|rebuilt|refurbished|year|month|cost|price"
    r"|standort|werk|anlage|linie|halle|schicht|hersteller|lieferant|typ|baujahr|werkstoff|charge|kosten"
    r"|planta|l[ií]nea|turno|fabricante?|proveedor|marca|modelo|lote|ubicaci[oó]n|usine|ligne|[ée]quipe"
    r"|fournisseur|marque|mod[eè]le|цех|завод|участок|линия|смена|производитель|изготовитель|поставщик"
    r"|марка|модель|партия|материал)"
    r"(?: (?:type|name|no|nr|number|id|code|class|level))?\.?(?: ?\(.*\))?$"
)
# These describe only as a whole header: "part" does, and "part gone" does not.
_NAMING = re.compile(
    r"(?:(?:asset|equipment|machine|part|unit|item|test|sample) )?"
    r"(?:no|nr|n|#|number|id|name|code|row|index|item|sample|specimen|part|component|machine|equipment"
    r"|class|category|installed|pump|motor|fan|compressor|bearing|valve|engine|vehicle|truck|rig|номер)"
    r"(?: (?:no|nr|number|id|name|code|type))?\.?(?: ?\(.*\))?"
)
_REMARKS = re.compile(r"note|comment|remark|descri|bemerk|beschreib|observaci|коммент|примеч|описан")
_CAUSES = re.compile(
    r"(?:root |failure )?(?:cause|mechanism|symptom)(?: of failure)?|failed (?:part|component)"
)
_AMOUNTS = re.compile(r"(?:number of )?(?:hours|days|weeks|months|years|cycles|starts|km|miles|mileage)")
_OF_A_SURVIVOR = re.compile(
    r"\b(?:still|running|working|in service|in use|survived|censored|suspen\w+|preventive\w*|planned"
    r"|scheduled|pm|läuft|in betrieb|vorbeugend\w*|en servic\w+|funciona\w*|работает|исправ\w+)\b"
)
_OF_NO_FAILURE = re.compile(
    r"\b(?:no|not|never|without|before)(?: \w+)? (?:fail|fault|defect|broke)|unfailed"
)
_OF_A_FAILURE = re.compile(
    r"\b(?:failed|broke|seized|tripped) (?:in|while|when|during)\b|\b(?:stopped|not) (?:running|working)"
    r"|\brunning (?:hot|dry|rough)"
)
_NOTHING = frozenset({"", "-", "–", "none", "n/a", "na", "null"})
_CODE_PAIRS = ({"f", "s"}, {"f", "c"}, {"cm", "pm"})
_FEW = 6  # values; a column of more is no code for how a life ended, unless its words say so


def event_of(text: object) -> bool | None:
    try:
        return cell_types.event(text, Style())
    except ValueError:
        return None


def are_endings(texts: Collection[str]) -> bool:
    """Whether these values, in lower case, part failures from survivors whatever heads them."""
    said = {event_of(text) for text in texts if len(text) > 3 and text not in ("true", "false", "nein")}
    planned = any(re.fullmatch("pm|preventive|planned", text) for text in texts)
    broke = any(re.fullmatch("cm|corrective|breakdown|unplanned", text) for text in texts)
    return set(texts) in _CODE_PAIRS or ((True in said or broke) and (False in said or planned))


def lists_survivors(column: UnreadColumn) -> bool:
    """Failures' ages stand in one column, and survivors' in this."""
    return bool(_OF_SURVIVORS.fullmatch(words(column.place.column))) and _are_amounts(_texts(column))


def may_tell(column: UnreadColumn, rows: int) -> bool:
    header, texts = words(column.place.column), _texts(column)
    if lists_survivors(column) or are_endings(texts):
        return True
    full = texts.isdisjoint(_NOTHING)
    if full and None not in (days := set(map(_day, column.values))):
        return any(day and is_placeholder(day) for day in days)
    worded = any(map(_of_a_survivor, texts))
    if _CAUSES.fullmatch(header):  # every row has a cause of failure, unless it says otherwise
        return worded or not full or any(event_of(text) is False for text in texts)
    if TELLING.search(header):
        many = len(texts) > _FEW and all(re.fullmatch(r"[-+\d.,:/ ]+", text) for text in texts)
        return not (full and (many or _are_amounts(texts)))
    if _NAMING.fullmatch(header) or (_DESCRIBING.search(header) and not _ENDING.search(header)):
        return False
    if worded:
        return True
    if _REMARKS.search(header):
        return any(event_of(text) is not None or text == "ok" for text in texts)
    if len(texts) == 1:
        return event_of(*texts) is not None
    if "" in texts or all(event_of(text) is not None for text in texts):
        return True  # a mark, a cause or a date that only some rows have; or yes and no
    if _AMOUNTS.fullmatch(header) or _are_amounts(texts):
        return False
    return len(texts) <= min(_FEW, rows - 1) and (len(texts) <= 3 or 2 * len(texts) <= rows)


def _texts(column: UnreadColumn) -> set[str]:
    return {cell_types.text(value).casefold() for value in column.values}


def _of_a_survivor(text: str) -> bool:
    return bool(
        _OF_NO_FAILURE.search(text) or (_OF_A_SURVIVOR.search(text) and not _OF_A_FAILURE.search(text))
    )


def _are_amounts(texts: Collection[str]) -> bool:
    """Figures of three digits or with a fraction, and no zero. Codes, such as 1 or 99, are short."""
    figures = [text for text in texts if text]
    return all(re.fullmatch(r"[\d.,]*[1-9][\d.,]*", text) for text in figures) and (
        2 * sum(len(text.rstrip("0") if "." in text else text) > 2 for text in figures) > len(figures)
    )


def _day(value: object) -> dt.date | None:
    """Only a cell that is spelt as a date; a bare figure may be anything."""
    if isinstance(value, dt.date) or re.match(r"\d+([-./])\w+\1\d+", str(value)):
        for order in ("dmy", "mdy"):
            try:
                return cell_types.date(value, Style(date_order=order))
            except ValueError:
                continue
    return None
