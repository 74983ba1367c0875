"""The review's lines, totals and downloads, against the command line on the downloaded case."""

import csv
import io
import zipfile

import pytest

from tests.running import run
from tests.web.exports import BELTS, FANS, exports
from tests.web.serving import plant_of, words


@pytest.fixture(scope="module")
def plant(client):
    columns = {"january.csv": {"ZZ7": "cost"}}
    return plant_of(client.review(exports()), columns=columns, answers={"downtime cost": "500"})


@pytest.fixture(scope="module")
def shown(client, plant):
    return client.done("review/lines", {"plant": plant})


def rejecting(plant, shown, fans):
    return {"plant": plant, "token": shown["token"], "rejected": [[fan, BELTS] for fan in fans]}


def gain(answer):
    return float(answer["totals"][0]["value"].replace(",", ""))


def test_the_review_is_the_command_lines_plan_of_the_downloaded_case(client, plant, shown, tmp_path):
    zipfile.ZipFile(io.BytesIO(client.download("review/file/case", {"plant": plant})[1])).extractall(tmp_path)
    planned = run("plan", tmp_path, "--json").json["steps"][0]
    changes = {
        (row["asset"], each["name"]): each["change"] for row in planned["assets"] for each in row["routines"]
    }
    assert {(line["asset"], line["name"]): line["change"] for line in shown["lines"]} == changes
    assert float(shown["totals"][3]["value"].replace(",", "")) == pytest.approx(planned["spend"], abs=0.5)
    assert [(line["name"], line["change"]) for line in shown["lines"]] == (
        [(BELTS, "shorten")] * 6 + [("Grease bearings", "keep")] * 6
    )


@pytest.mark.parametrize("count", [2, 6])
def test_the_gain_falls_by_that_of_the_rejected_lines(client, plant, shown, count):
    left = sum(line["gain"] for line in shown["lines"][:6] if line["asset"] not in FANS[:count])
    assert gain(client.done("review/totals", rejecting(plant, shown, FANS[:count]))) == pytest.approx(
        left, abs=0.5
    )
    assert gain(shown) > left


def test_a_rejected_line_keeps_its_yearly_job(client, plant, shown):
    _, content = client.download("review/file/jobs", rejecting(plant, shown, FANS[:1]))
    jobs = [" ".join(row) for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))]
    rejected, accepted = (sum(fan in job and BELTS in job for job in jobs) for fan in FANS[:2])
    assert rejected == 1 < accepted


def test_the_page_to_sign_follows_the_rejections(client, plant, shown):
    asked = rejecting(plant, shown, FANS[:2])
    page = client.download("review/file/approval", asked)[1].decode()
    saved = client.done("review/totals", asked)["totals"][0]["value"]
    assert f"The plan saves {saved} a year" in page and saved != shown["totals"][0]["value"]
    assert "The 4 changes to approve" in page and "2 changes were rejected" in page
    accepted, rejected = page.split("<h2>Accepted changes")[1].split("<h2>Rejected changes")
    assert [fan for fan in FANS if fan in accepted] == list(FANS[2:])
    assert [fan for fan in FANS if fan in rejected] == list(FANS[:2])


def test_the_back_tests_doubt_stands_beside_the_review(shown):
    assert any("too thin for a back-test" in text for text in shown["caveats"])


def test_nothing_is_added_up_or_downloaded_for_a_review_that_was_not_shown(client, plant, shown):
    for path in ("totals", "file/pm-list", "file/calendar"):
        assert client.done(f"review/{path}", rejecting(plant, {"token": "earlier"}, FANS))["outdated"]
    assert "no PM line" in words(client.ask("review/totals", rejecting(plant, shown, ["F-999"])))
