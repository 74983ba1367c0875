"""No PM line vanishes, and one that the log cannot judge is kept."""

import pytest

from maintopt.errors import InputError
from maintopt.importing.draft import PmCorrection
from tests.importing.support import LOG, PMS, case_of, routines

KEPT = [
    *("Replace seal and regrease", "Replace seal, change oil", "Clean and replace seal"),
    *("Statutory seal replacement", "Replace seal and test trip", "Replace seal and align"),
    *("Dichtung wechseln, abschmieren", "Cambio de sello y engrase", "Замена уплотнения и смазка"),
    *("Dichtung wechseln (TÜV)", "Seal work", "Major overhaul", "Replace seal and impeller", "Inspect seal"),
]


def test_only_what_can_be_linked_is_reviewed(tmp_path):
    pms = PMS + "".join(f'P-3,"{text}",1Y\n' for text in KEPT)
    log = LOG + "".join(f'{9 + n},P-3,PM,"{text}",2024-03-13,1,50\n' for n, text in enumerate(KEPT))
    _, file = case_of(tmp_path, pms=pms, log=log)
    changing = {(each.name, each.action, each.modes) for each in file.routines if each.action != "keep"}
    assert changing == {("Replace seal", "renew", ("Seal",))}
    assert len(file.routines) == 3 + len(KEPT)


def test_a_renewal_is_kept_where_the_failures_name_no_component(tmp_path):
    log = LOG + "".join(f"{9 + n},P-{n},CM,Leaking,2024-12-1{n},5,500\n" for n in (1, 2, 3))
    draft, file = case_of(tmp_path, log=log)
    assert {each.action for each in file.routines} == {"keep"}
    assert "4 of the 6 failures" in draft.pms[0].reason

    (tmp_path / "again").mkdir()
    _, file = case_of(tmp_path / "again", {"groups": {"leaking": "Seal"}}, log=log)
    assert routines(file)["P-1", "Replace seal"].action == "renew"
    assert sum(order.mode == ("Seal",) for order in file.history.orders if order.kind == "CM") == 5


def test_every_line_is_carried_or_named(tmp_path):
    pms = """Tag,Task,Frequency,Active,Est. hours
P-1,Walkdown,Weekly,Y,1
P-1,Walkdown,Annual,Y,TBC
p 2,"Check: what's #1? *",3 Month(s),Y,1
X-9,Unlisted,500 hrs,Y,1
Pump,For the class,2Y,Y,1
P-2,By distance,5000 km,Y,1
P-2,Whenever,As required,Y,1
P-2,No frequency,,Y,1
P-3,Switched off,Weekly,N,1
,No asset,Weekly,Y,1
P-3,,Weekly,Y,1
"""
    draft, file = case_of(tmp_path, pms=pms)
    assert {key: float(each.current_interval) for key, each in routines(file).items()} == {
        ("P-1", "Walkdown"): 168,
        ("P-1", "Walkdown (2)"): 8760,
        ("P-2", "Check: what's #1? *"): 2190,
        ("X-9", "Unlisted"): 500,
        ("Pump", "For the class"): 17520,
    }
    assert [asset.id for asset in file.assets] == ["P-1", "P-2", "P-3", "X-9"]
    text = " ".join((tmp_path / "case" / "case.yaml").read_text().replace("#", " ").split())
    for name in (
        '"By distance"',
        '"Whenever"',
        '"No frequency"',
        '"Switched off"',
        '"No asset"',
        '"?" on P-3',
    ):
        assert name in " ".join(draft.notes)
        assert name in text


def test_a_frequency_that_is_no_time_is_taken_from_the_log_or_the_user(tmp_path):
    pms = "Tag,Task,Frequency\nP-1,Walkdown,Bimonthly\nP-2,Rotate,5000 km\nP-3,Look,1Y\n"
    log = LOG + "".join(f"{20 + n},P-1,PM,Walkdown,2024-{n:02}-15,0,5\n" for n in (1, 3, 5, 7, 9))
    _, file = case_of(tmp_path, {"answers": {"frequency 5000 km": "10 weeks"}}, pms=pms, log=log)
    assert [each.current_interval.text for each in file.routines] == ["2 months", "10 weeks", "1 year"]


def test_one_text_serves_two_components(tmp_path):
    pms = "Tag,Task,Component,Frequency\nP-1,Replace,Seal,1Y\nP-2,Replace,Bearing,2Y\n"
    log = LOG + "8,P-1,PM,Replace,2024-03-01,1,9\n9,P-2,CM,Bearing seized,2024-12-20,7,800\n"
    _, file = case_of(tmp_path, pms=pms, log=log)
    assert [each.modes for each in file.routines] == [("Seal",), ("Bearing",)]


def test_a_stop_comes_from_the_column_then_the_log_then_the_words(tmp_path):
    pms = """Tag,Task,Frequency,Shutdown
P-1,Replace seal,1Y,No
P-1,Check guard,1Y,
P-1,Replace lamp,1Y,
P-1,Check level,1Y,
P-1,Replace drum,1Y,
P-2,Grease,1Y,Yes
"""
    log = LOG + "8,P-1,PM,Check guard,2024-03-01,1,9\n9,P-1,PM,Replace lamp,2024-03-02,0,9\n"
    _, file = case_of(tmp_path, pms=pms, log=log)
    assert [each.online for each in file.routines] == [True, False, True, True, False, False]


def test_a_correction_outranks_the_guess_and_a_wrong_one_is_refused(tmp_path):
    with pytest.raises(InputError, match='Did you mean "Seal"'):
        case_of(tmp_path, {"pms": {"Grease": PmCorrection("renew", ("Seel",))}})
    _, file = case_of(tmp_path, {"pms": {"Grease": PmCorrection("renew", ("Seal",), True)}})
    grease = routines(file)["P-1", "Grease"]
    assert (grease.action, grease.modes, grease.online) == ("renew", ("Seal",), False)


def test_columns_with_our_names_and_other_meanings_are_left_alone(tmp_path):
    equipment = (
        "Tag,Class,Model,Age,Capacity\nP-1,Pump,X2,old,5 m3\nP-2,Pump,X2,new,5 m3\nP-3,Pump,X3,new,9 m3\n"
    )
    pms = "Tag,Task,Frequency,Basis,Action,Cost (approx)\n"
    pms += "P-1,Grease,1M,OEM,Do it,20\nP-2,Grease,1M,RCM,Do it,25\n"
    _, file = case_of(tmp_path, equipment=equipment, pms=pms)
    assert {(asset.model, asset.age, asset.capacity) for asset in file.assets} == {(None, 0, 0)}
    assert [(each.basis, each.cost) for each in file.routines] == [(None, 20), (None, 25)]
