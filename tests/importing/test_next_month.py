"""A further import keeps the mapping and the user's edits."""

import pytest

from maintopt import load_case
from maintopt.errors import InputError
from tests.importing.support import LOG, PMS, case_of, imported, routines, written

MAY = LOG + "8,P-2,EM,Bearing seized,2025-05-02,12,1500\n"


def edit(folder, *pairs):
    text = (folder / "case.yaml").read_text()
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    (folder / "case.yaml").write_text(text)


def test_a_new_export_takes_the_place_of_the_old(tmp_path):
    said = {
        "answers": {"downtime cost": "250", "working days": "Mon-Sat"},
        "columns": {"log.csv": {"Cost": ""}},
    }
    case_of(tmp_path, said)
    folder = tmp_path / "case"
    edit(
        folder,
        ("Replace seal: renew", "# The maker's warranty\n      Replace seal: keep"),
        ("{name: Seal, applies_to: Pump}", "{name: Seal, applies_to: Pump, shape: 3, scale: 9000}"),
        ("\nplan:\n", "\nplan:\n  budget: 9000  # agreed in March\n"),
    )
    (tmp_path / "log.csv").unlink()
    for again in (False, True):
        draft = imported(written(tmp_path, may=MAY), folder)
        assert ('"EM"' in " ".join(draft.news)) != again
        assert "Replace seal" not in " ".join(draft.news)  # the user's own edit is no news
        file, text = load_case(folder).file, (folder / "case.yaml").read_text()
        assert (len(file.history.orders), file.history.failures) == (8, ("CM", "EM"))
        assert file.history.orders[-1].mode == ("Bearing",)
        assert {order.cost for order in file.history.orders} == {None}
        assert (file.assets[0].downtime_cost, file.schedule.working_days) == (250, ("Mon-Sat",))
        assert routines(file)["P-1", "Replace seal"].action == draft.pms[0].action == "keep"
        assert (file.modes[0].name, file.modes[0].scale, file.plan.budget) == ("Seal", 9000, (9000,))
        assert text.count("# The maker's warranty") == text.count("# agreed in March") == 1


def test_new_pm_lines_are_named_and_edits_of_the_assets_outlast_them(tmp_path):
    case_of(tmp_path, {"answers": {"downtime cost": "250"}})
    folder = tmp_path / "case"
    edit(folder, ("downtime_cost: 250", "downtime_cost: 300"))
    draft = imported(written(tmp_path, june=PMS + "N-1,Check guard,Weekly\n"), folder)
    assert 'New PM texts: "Check guard" (keep).' in draft.news
    file = load_case(folder).file
    assert (file.assets[0].downtime_cost, file.assets[-1].id, len(file.routines)) == (300, "N-1", 4)
    imported(written(tmp_path, may=MAY), folder, answers={"downtime cost": "500"})
    assert {asset.downtime_cost for asset in load_case(folder).file.assets} == {500}


def test_a_column_chosen_in_the_case_guides_the_next_guesses(tmp_path):
    def with_codes(log):
        codes = {"Work type": "Zed", "PM": "k1", "CM": "k2", "EM": "Breakdown"}
        return "".join(f"{line},{codes[line.split(',')[2]]}\n" for line in log.splitlines())

    case_of(tmp_path, log=with_codes(LOG))
    edit(tmp_path / "case", ("kind: Work type", "kind: Zed"), ("- CM", "- k2"))
    imported(written(tmp_path, may=with_codes(MAY)), tmp_path / "case")
    assert set(load_case(tmp_path / "case").file.history.failures) == {"k2", "Breakdown"}


def test_a_file_saved_over_the_old_one_needs_no_import(tmp_path):
    case_of(tmp_path)
    written(tmp_path, log=MAY, pms=PMS + "P-3,Replace seal,1Y\nP-3,Replace drum,1Y\n")
    file = load_case(tmp_path / "case").file
    assert [each.action for each in file.routines[-2:]] == ["renew", "keep"]
    assert file.history.orders[-1].mode == ("other",)


def test_a_pm_list_can_follow_its_log(tmp_path):
    assert not imported(written(tmp_path, log=LOG), tmp_path / "case").has_pms
    imported(written(tmp_path, pms=PMS), tmp_path / "case")
    file = load_case(tmp_path / "case").file
    assert (file.routines[0].action, len(file.history.orders), file.history.renewals) == ("renew", 7, ())


def test_a_case_that_no_import_wrote_is_not_overwritten(tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1\n")
    with pytest.raises(InputError, match="Name a new folder"):
        imported(written(tmp_path, pms=PMS), tmp_path)
    assert (tmp_path / "case.yaml").read_text() == "format: 1\n"
