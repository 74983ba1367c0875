"""One plant, as each system exports it, gives the case that the plant's own figures say."""

from collections import Counter

import pytest

from maintopt import load_case
from tests.importing.plants import DIALECTS, PMS, Plant
from tests.importing.support import imported

PLANT = Plant(14)


@pytest.mark.parametrize("dialect", DIALECTS, ids=lambda each: each.__name__)
def test_the_case_holds_what_the_plant_did(dialect, tmp_path):
    files, tags, say = dialect(PLANT, tmp_path)
    before = [path.read_bytes() for path in files]
    imported(files[::-1], tmp_path / "case")
    case = load_case(tmp_path / "case")
    file, history = case.file, case.file.history
    assert [path.read_bytes() for path in files] == before
    assert not case.loaded.set_aside

    ids = [asset.id for asset in file.assets]
    assert ids == tags or dialect.__name__ == "odoo"  # there the serial numbers serve
    assert len(set(zip((asset.type for asset in file.assets), PLANT.classes, strict=True))) == 3
    assert len({asset.type for asset in file.assets}) == 3

    assert len(history.orders) == len(PLANT.work)
    modes = {}
    for order, work in zip(history.orders, PLANT.work, strict=True):
        sort = "breakdown" if order.kind in history.failures else "pm"
        sort = "follow-up" if order.kind in history.follow_ups else sort
        assert (order.asset, sort, order.cost) == (ids[work.asset], work.sort, work.cost)
        assert order.start == work.start or (order.start, order.end) == (None, work.end)
        assert order.duration in (work.down, None)
        if sort == "pm":
            assert order.text == say["pm"][work.what]
        else:
            assert modes.setdefault(work.what, order.mode) == order.mode != ("other",)
    assert max(Counter(modes.values()).values()) == 1

    assert len(file.routines) == len(PLANT.lines)
    for routine, (asset, pm) in zip(file.routines, PLANT.lines, strict=True):
        action, part, months, stop = PMS[pm]
        assert (routine.applies_to, routine.name, routine.action) == (ids[asset], say["pm"][pm], action)
        assert routine.modes == modes.get(part, ())
        assert routine.current_interval.calendar
        assert routine.current_interval == pytest.approx(730 * months, rel=0.02)
        assert routine.online != stop or pm == "relief"  # some of these files say nothing of its stop
