from tests.study.routines.cases import MIXED
from tests.web.serving import set_setting


def test_a_pm_list_has_no_policy_to_pin_and_its_changes_are_told_by_line(client):
    draft = client.open({"mixed.yaml": MIXED.read_bytes()})
    first = client.done("plan", {"draft": draft})
    pump, drive = (client.done(f"results/{first['token']}/asset", {"asset": name}) for name in ("P1", "D1"))
    assert (pump["policy"]["names"], drive["policy"]["names"]) == ([], ["manual", "by age"])
    assert "Its PM list" in pump["html"]
    set_setting(draft, "plan.objective", "downtime")
    second = client.done("plan", {"draft": draft, "last": first["snapshot"]})
    for cell in ("vibration round: monthly", "vibration round: every 2 weeks"):
        assert f">{cell}<" in second["html"]
