from pathlib import Path

from maintopt import load_case
from maintopt.importing.draft import Corrections
from maintopt.importing.session import Import
from maintopt.report.saving import save

EQUIPMENT = "Tag,Class,Criticality\nP-1,Pump,A\nP-2,Pump,B\nP-3,Pump,C\n"
PMS = "Tag,Task,Frequency\nP-1,Replace seal,6M\nP-2,Replace seal,6M\nP-1,Grease,Monthly\n"
LOG = """WO,Tag,Work type,Description,Start,Downtime,Cost
1,P-1,PM,Replace seal,2024-01-10,2,300
2,P-2,PM,Replace seal,2024-02-10,2,300
3,P-1,PM,Grease,2024-02-11,0,20
4,P-1,CM,Seal leaking,2024-05-20,9,900
5,P-1,PM,Replace seal,2024-07-10,2,300
6,P-2,CM,Seal failed,2024-07-21,8,950
7,P-3,CM,Will not start,2024-11-02,4,200
"""


def written(folder: Path, **texts):
    for name, text in texts.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return [folder / f"{name}.csv" for name in texts]


def imported(files, folder: Path, **corrections):
    """The draft, after its case has been written into the folder."""
    session = Import(files, folder)
    draft, made = session.finished(Corrections(**corrections))
    save(folder, made, inputs=session.inputs)
    return draft


def case_of(folder: Path, corrections=None, **texts):
    """The draft and the case's content. A file that is None is not given."""
    texts = {"equipment": EQUIPMENT, "pms": PMS, "log": LOG} | texts
    files = written(folder, **{name: text for name, text in texts.items() if text})
    draft = imported(files, folder / "case", **(corrections or {}))
    return draft, load_case(folder / "case").file


def routines(file):
    return {(each.applies_to, each.name): each for each in file.routines}
