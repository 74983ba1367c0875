"""Work types, failure modes, and what only the planner knows."""

import json
from dataclasses import asdict

import pytest

import maintopt
from maintopt.errors import InputError
from maintopt.importing.draft import Corrections, PmCorrection, corrections_from
from maintopt.importing.session import Import
from tests.importing.support import EQUIPMENT, LOG, PMS, case_of, imported, written


def failures(file):
    return [order.mode[0] for order in file.history.orders if order.kind in file.history.failures]


@pytest.mark.parametrize(
    ("header", "pm", "breakdown"),
    [
        ("Preventive", "TRUE", "FALSE"),
        ("Breakdown", "", "X"),
        ("Order type", "PM01", "PM02"),
        ("Type", "Z1", "Z2"),
    ],
)
def test_breakdowns_are_known_however_they_are_coded(tmp_path, header, pm, breakdown):
    log = LOG.replace("Work type", header).replace(",PM,", f",{pm},").replace(",CM,", f",{breakdown},")
    assert failures(case_of(tmp_path, log=log)[1]) == ["Seal", "Seal", "other"]


def test_a_word_within_another_is_no_component(tmp_path):
    texts = (
        "Rope broke",
        "Propel fault",
        "Gear cracked",
        "Gearbox noisy",
        "Broken (rope)",
        "Motor bearing hot",
    )
    log = LOG + "".join(f"{9 + n},P-3,CM,{text},2024-12-1{n},1,9\n" for n, text in enumerate(texts))
    draft, file = case_of(tmp_path, log=log)
    assert failures(file)[3:] == ["Rope", "other", "Gear", "Gearbox", "Rope", "Bearing"]
    assert sum(group.failures for group in draft.groups) == len(failures(file))


def test_the_description_stands_in_for_an_empty_component(tmp_path):
    parts = ("Component", "", "", "", "SEALS", "", "", "Starter")
    log = "".join(f"{line},{part}\n" for line, part in zip(LOG.splitlines(), parts, strict=True))
    assert failures(case_of(tmp_path, log=log)[1]) == ["SEALS", "SEALS", "Starter"]


def test_work_that_was_not_done_is_left_out_but_an_open_breakdown_is_not(tmp_path):
    states = ("Status", "Closed", "Cancelled", "Open", "Open", "Closed", "Closed", "Closed")
    log = "".join(f"{line},{state}\n" for line, state in zip(LOG.splitlines(), states, strict=True))
    assert [order.order for order in case_of(tmp_path, log=log)[1].history.orders] == [*"14567"]


def test_unknown_assets_and_assets_with_no_pm_do_not_stop_the_plan(tmp_path):
    draft, _ = case_of(tmp_path, log=LOG + "8,Z-7,CM,Belt snapped,2024-06-01,3,100\n")
    assert "Z-7" in " ".join(draft.notes)
    step = maintopt.plan(tmp_path / "case").to_dict()["steps"][0]
    assert [row["asset"] for row in step["assets"]] == ["P-1", "P-2", "P-3"]


def test_dates_that_can_be_read_two_ways_are_asked_about(tmp_path):
    log = "Tag,Work type,Description,Date\nP-1,CM,Seal,03/04/2024\n"
    log += "P-2,PM,Grease,05/06/2024\nP-1,PM,Grease,07/08/2024\n"
    draft, file = case_of(tmp_path, {"answers": {"date order of the log": "month first"}}, log=log)
    assert next(each.default for each in draft.questions if each.topic == "reading") == "day first"
    assert [order.start.month for order in file.history.orders] == [3, 5, 7]


def test_two_exports_with_their_own_headers_are_one_log(tmp_path):
    later = "Equipment,Order type,Short text,Actual start,Total cost\nP-3,CM,Seal blown,2025-02-01,70\n"
    later += "P-3,PM,Grease,2025-03-01,7\nP-2,PM,Grease,2025-03-01,7\n"
    assert failures(case_of(tmp_path, later=later)[1]) == ["Seal", "Seal", "other", "Seal"]


@pytest.mark.parametrize(
    ("answers", "objective", "costs", "weights"),
    [
        ({}, "downtime", [0, 0, 0], [4, 2, 1]),
        ({"downtime cost": "400"}, "cost", [400, 400, 400], [1, 1, 1]),
        ({"downtime cost": "400", "criticality A": "2.5"}, "cost", [1000, 400, 400], [1, 1, 1]),
    ],
)
def test_the_aim_follows_the_downtime_cost(tmp_path, answers, objective, costs, weights):
    _, file = case_of(tmp_path, {"answers": answers})
    assert (file.plan.objective, file.plan.budget) == (objective, None)
    assert file.plan.relative_budget == (None if answers else 1)
    assert [asset.downtime_cost for asset in file.assets] == costs
    assert [asset.importance for asset in file.assets] == weights


@pytest.mark.parametrize(
    ("key", "answer"),
    [("downtime cost", "lots"), ("working days", "Someday"), ("hours a day", "25"), ("work type CM", "bad")],
)
def test_a_bad_answer_is_refused_at_its_question(tmp_path, key, answer):
    with pytest.raises(InputError) as refused:
        case_of(tmp_path, {"answers": {key: answer}})
    assert refused.value.problems[0].place.key == key


def test_a_draft_and_its_corrections_go_through_json(tmp_path):
    session = Import(written(tmp_path, a=EQUIPMENT, b=PMS, c=LOG), tmp_path / "case")
    given = Corrections(columns={"c.csv": {"Cost": ""}}, pms={"Grease": PmCorrection("renew", ("Seal",))})
    assert corrections_from(json.loads(json.dumps(asdict(given)))) == given
    draft = json.loads(json.dumps(asdict(session.draft(given))))
    assert [table["role"] for table in draft["tables"]] == ["equipment", "pms", "orders"]
    assert draft["tables"][2]["columns"][-1] | {"reason": ""} == {
        "key": "Cost",
        "meaning": "",
        "confidence": "given",
        "reason": "",
        "samples": ["300", "20", "900", "950"],
    }
    with pytest.raises(InputError, match=r"roles\.a"):
        corrections_from({"roles": {"a": "menu"}})


def with_components(*parts, log=LOG):
    return "".join(
        f'{line},"{part}"\n' for line, part in zip(log.splitlines(), ("Component", *parts), strict=True)
    )


@pytest.mark.parametrize(
    ("on_pm", "on_failure", "modes"),
    [
        ("Seal; Bearing", "Seal", ("Seal", "Bearing")),
        ("Seals and bearings", "Seal", ("Seal", "bearings")),
        ("Mechanical seal", "Seal", ("Seal",)),
        ("Inner seal", "Outer seal", ()),
        ("Seal", "LEAKAGE", ()),
    ],
)
def test_a_pm_is_not_given_a_mode_whose_failures_are_logged_under_another(tmp_path, on_pm, on_failure, modes):
    pms = f'Tag,Task,Component,Frequency\nP-1,Overhaul,"{on_pm}",6M\nP-2,Overhaul,"{on_pm}",6M\n'
    log = LOG.replace("Replace seal", "Overhaul").replace("Seal ", "It is ")
    log = with_components(on_pm, on_pm, "", on_failure, on_pm, on_failure, on_failure, log=log)
    assert case_of(tmp_path, pms=pms, log=log)[1].routines[0].modes == modes


def test_follow_ups_are_told_from_breakdowns_of_the_same_work_type(tmp_path):
    log = (
        LOG
        + "8,P-1,PM,Check vibration,2024-08-01,0,9\n9,P-1,CM,Bearing changed after check,2024-08-03,2,400\n"
    )
    _, file = case_of(tmp_path, pms=PMS + "P-1,Check vibration,3M\n", log=log)
    assert (file.history.follow_ups, file.history.preventive) == (("*after check*",), ("PM",))
    assert (file.routines[-1].action, file.routines[-1].modes) == ("inspect", ("Bearing",))


def test_a_log_with_no_work_types_is_taken_for_breakdowns_only_as_a_guess(tmp_path):
    log = "WO,Tag,Start,Downtime\n1,P-1,2024-05-20,3\n2,P-2,2024-07-21,4\n3,P-3,2024-11-02,2\n"
    files = written(tmp_path, equipment=EQUIPMENT, failures=log, maint=log.replace("2024", "2023"))
    assert "only a guess: if maint.csv also holds" in " ".join(imported(files, tmp_path / "case").notes)


def test_follow_ups_are_counted_apart_from_failures(tmp_path):
    draft, _ = case_of(tmp_path, log=f"{LOG}8,P-2,Follow-up,Seal worn,2024-12-01,2,300\n")
    assert [(each.failures, each.caught) for each in draft.groups if each.name == "Seal"] == [(2, 1)]
    assert "2 failures, and 1 caught in time" in (tmp_path / "case" / "case.yaml").read_text("utf-8")


def test_the_case_reads_each_work_orders_status(tmp_path):
    head, *rows = LOG.splitlines()
    log = "\n".join([f"{head},WO status", *(f"{row},Closed" for row in rows[:-1]), f"{rows[-1]},Open"])
    assert [each.status for each in case_of(tmp_path, log=log)[1].history.orders] == ["Closed"] * 6 + ["Open"]
