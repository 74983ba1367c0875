"""A log and a PM list word one job in many ways, and none may cost an inspection or a safety task."""

from datetime import date, timedelta

import pytest

from tests.importing.support import LOG, PMS, case_of, routines

HEAD = "WO,Tag,Work type,Description,Start,Downtime,Cost\n"
ROUTES = "Tag,Task,Frequency\nP-1,Vibration route - bearings,3M\nP-2,Inspect belt,3M\n"


def quarters(*jobs):
    """Each job is a tag, a work type, a text, and its day in each of twelve quarters."""
    return HEAD + "".join(
        f"{n}{k:02},{tag},{kind},{text},{date(2021, 1, 4) + timedelta(91 * k + day)},1,50\n"
        for n, (tag, kind, text, day) in enumerate(jobs, 1)
        for k in range(12)
    )


def inspected(bearing_kind, bearing_day, belt_kind):
    return quarters(
        ("P-1", "PM", "Vibration route bearings", 0),
        ("P-2", "PM", "Inspect belt", 0),
        ("P-1", bearing_kind, "Replace bearing - high vibration", bearing_day),
        ("P-2", belt_kind, "Belt damage found on inspection", 4),
        ("P-2", "EM", "Belt torn", 50),
    )


def test_corrective_work_just_after_a_reworded_inspection_is_a_follow_up(tmp_path):
    _, file = case_of(tmp_path, pms=ROUTES, log=inspected("CM", 5, "CM"))
    assert list(file.history.follow_ups) == ["CM"]
    assert {each.action for each in file.routines} == {"inspect"}


@pytest.mark.parametrize(
    ("day", "belt_kind", "action"),
    [(5, "Follow-up", "keep"), (50, "EM", "keep"), (50, "Follow-up", "inspect")],
)
def test_an_inspection_is_kept_where_its_finds_may_be_logged_as_breakdowns(tmp_path, day, belt_kind, action):
    _, file = case_of(tmp_path, pms=ROUTES, log=inspected("EM", day, belt_kind))
    assert routines(file)["P-1", "Vibration route - bearings"].action == action
    assert routines(file)["P-2", "Inspect belt"].action == "inspect"


@pytest.mark.parametrize(
    ("listed", "logged", "same"),
    [
        ("Replace mechanical seal", "MECH SEAL CHANGEOUT - P-1", True),
        ("Regrease brgs 2 shots EP2", "Regrease bearings", True),
        ("Motor prüfen nach DGUV V3", "DGUV V3 Prüfung", True),
        ("LOLER thorough exam of wire rope", "LOLER thorough exam", True),
        ("Replace mechanical seal", "Seal check", False),
        ("Replace inboard seal", "Outboard seal change", False),
        ("Replace seal and bearing", "Seal change", False),
    ],
)
def test_a_log_may_shorten_a_pm_text(tmp_path, listed, logged, same):
    log = quarters(("P-1", "PM", logged, 0), ("P-1", "EM", "Seal leaking", 40))
    _, file = case_of(tmp_path, pms=f"Tag,Task,Frequency\nP-1,{listed},3M\n", log=log)
    assert {each.text for each in file.history.orders if each.kind == "PM"} == {listed if same else logged}


@pytest.mark.parametrize(
    "text", ["Replace seal on {}", "{} - Replace seal", "Replace {} seal", "Replace seal ({})"]
)
def test_texts_that_differ_by_the_tag_are_one_pm(tmp_path, text):
    pms, log = PMS, LOG
    for tag in ("P-1", "P-2"):
        pms = pms.replace(f"{tag},Replace seal", f"{tag},{text.format(tag)}")
        log = log.replace(f"{tag},PM,Replace seal", f"{tag},PM,{text.format(tag)}")
    draft, file = case_of(tmp_path, pms=pms, log=log)
    assert [(each.key, each.action) for each in draft.pms] == [("Replace seal", "renew"), ("Grease", "keep")]
    assert {routines(file)[tag, "Replace seal"].modes for tag in ("P-1", "P-2")} == {("Seal",)}
    assert sum(each.text == "Replace seal" for each in file.history.orders) == 3


def test_a_component_is_one_mode_with_a_space_a_hyphen_or_neither(tmp_path):
    failed = [("P-1", "EM", f"Photo{gap}eye faulty", 20 + n) for n, gap in enumerate((" ", "-", ""))]
    log = quarters(("P-1", "PM", "Replace photo eye", 0), *failed)
    _, file = case_of(tmp_path, pms="Tag,Task,Frequency\nP-1,Replace photo eye,3M\n", log=log)
    assert {each.mode for each in file.history.orders if each.kind == "EM"} == {("Photo eye",)}


@pytest.mark.parametrize("part", ["pull cord switch", "light curtain sensor", "hoist rope", "guard switch"])
def test_a_safety_device_is_kept_though_its_failures_are_logged(tmp_path, part):
    log = quarters(("P-1", "PM", f"Replace {part}", 0), ("P-1", "EM", f"{part} broken", 40))
    _, file = case_of(tmp_path, pms=f"Tag,Task,Frequency\nP-1,Replace {part},3M\n", log=log)
    assert [each.action for each in file.routines] == ["keep"]


def test_short_headers_of_hours_are_read(tmp_path):
    pms = "Tag,Task,Frequency,Zeit (min)\nP-1,Replace seal,6M,90\nP-2,Replace seal,6M,30\n"
    log = LOG.replace("\n", ",2.5\n").replace("Cost,2.5", "Cost,Act Labor Hrs")
    _, file = case_of(tmp_path, pms=pms, log=log)
    assert [each.duration for each in file.routines] == [1.5, 0.5]
    assert {each.labour_hours for each in file.history.orders} == {2.5}
