"""DataFrames as pandas really makes them, through the one table reader."""

import datetime as dt
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from maintopt.case.history.schema import Life, Order
from maintopt.case.register.schema import Asset, Policy
from maintopt.errors import InputError
from maintopt.tabular.read.loading import load_rows, load_table

REGISTER = """\
Tag,Class,Beta,MTBF (days),Hidden (%),Last overhaul,Cost of failure
1001,pump,2.5,400,10,2026-03-04,500
1002,,1.75,250.5,,,
1003,fan,3.1,90,0,2026-12-31,1200
"""


def arrow(frame):
    pytest.importorskip("pyarrow")
    return frame.convert_dtypes(dtype_backend="pyarrow")


def dated(frame, zone=None):
    return frame.assign(**{"Last overhaul": pd.to_datetime(frame["Last overhaul"]).dt.tz_localize(zone)})


FORMS = {
    "as read": lambda frame: frame,
    "nullable": lambda frame: dated(frame).convert_dtypes(),
    "arrow": lambda frame: arrow(dated(frame)),
    "categorical": lambda frame: dated(frame).astype("category"),
    "objects with None": lambda frame: frame.astype(object).where(frame.notna(), None),
    "text": lambda frame: frame.astype("string"),
    "float ids": lambda frame: frame.astype({"Tag": float}),
    "narrow": lambda frame: frame.astype({"Tag": "int16", "Beta": "float32", "Hidden (%)": "Float32"}),
    "sparse": lambda frame: frame.astype({"Cost of failure": pd.SparseDtype(float)}),
    "decimals": lambda frame: frame.assign(Beta=[Decimal(str(value)) for value in frame["Beta"]]),
    "numpy scalars": lambda frame: frame.assign(Tag=pd.Series(list(frame["Tag"].to_numpy()), dtype=object)),
    "with a zone": lambda frame: dated(frame, "Asia/Tokyo"),
    "timedeltas": lambda frame: frame.assign(**{"MTBF (days)": pd.to_timedelta(frame["MTBF (days)"], "D")}),
    "ids in the index": lambda frame: frame.set_index("Tag"),
    "ids there too": lambda frame: frame.set_index("Tag", drop=False),
    "two levels of index": lambda frame: frame.set_index(["Class", "Tag"]),
    "a name over a unit": lambda frame: frame.set_axis(
        pd.MultiIndex.from_tuples((*name.replace(" (", "|(").split("|"), "Unnamed: 1")[:2] for name in frame),
        axis=1,
    ),
    "labels that are no text": lambda frame: frame.join(pd.DataFrame({7: [1], pd.Timestamp(0): [{"a": 1}]})),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_gives_the_records_of_its_file_and_is_not_changed(form, tmp_path):
    (path := tmp_path / "register.csv").write_text(REGISTER)
    frame = FORMS[form](pd.read_csv(path))
    before = frame.copy(deep=True)
    records = load_table(frame, Asset).value
    assert records == load_rows(path, Asset).value
    assert (records[1].id, records[1].mean_life, records[0].hidden_share) == ("1002", 250.5 * 24, 0.1)
    pd.testing.assert_frame_equal(frame, before)


def test_floats_keep_every_digit():
    rng = np.random.default_rng(1)
    figures = rng.random((200, 4)) * 10.0 ** rng.integers(-3, 1, (200, 4))
    names = ["shape", "scale", "hidden_share", "failure_cost"]
    frame = pd.DataFrame(np.add(figures, [1, 1, 0, 0]), columns=names).rename_axis("id")
    for table in (frame, frame.reset_index().to_dict("records")):
        read = [[getattr(asset, name) for name in names] for asset in load_table(table, Asset).value]
        assert read == frame.to_numpy().tolist()


def test_rows_from_a_frame_have_empty_cells_too():
    rows = [{"id": np.int64(7), "type": gap, "shape": np.float32(2.1)} for gap in (np.nan, pd.NA, pd.NaT)]
    assert load_table(rows, Asset).value == (Asset(id="7", shape=2.1),) * 3


@pytest.mark.parametrize("dtype", [bool, "boolean", "int8", float, object])
def test_flags(dtype):
    frame = pd.DataFrame({"time": [5, 6], "event": pd.Series([True, False]).astype(dtype)})
    assert [life.event for life in load_table(frame, Life).value] == [True, False]


def test_lists_in_cells():
    cycles = [["look", "mend"], ("look", "mend"), np.array(["look", "mend"]), "look; mend"]
    frame = pd.DataFrame({"name": list("abcd"), "cycle": cycles})
    expected = load_table([{"name": "a", "cycle": ["look", "mend"]}], Policy).value[0].cycle
    assert [policy.cycle for policy in load_table(frame, Policy).value] == [expected] * 4


def test_moments_in_two_zones_keep_the_time_between_them():
    start = pd.Series(pd.to_datetime(["2026-01-05 08:00"])).dt.tz_localize("Europe/Berlin")
    end = (start + pd.Timedelta(hours=3)).dt.tz_convert("America/New_York")
    (order,) = load_table(pd.DataFrame({"asset": ["P"], "start": start, "end": end}), Order).value
    assert order.end - order.start == dt.timedelta(hours=3)


def test_a_source_maps_and_filters_a_frame():
    frame = pd.DataFrame({0: ["a", "b", "c"], "life": [1.0, 2, 3], "gone": [False, True, False]})
    source = {"file": frame, "columns": {"id": 0, "scale": "life"}, "units": {"scale": "d"}}
    assets = load_table(source | {"skip": {"gone": [True]}}, Asset).value
    assert [(asset.id, asset.scale) for asset in assets] == [("a", 24), ("c", 72)]


@pytest.mark.parametrize(
    ("index", "row"),
    [([5, 0], "0"), (["x", "y"], '"y"'), ([3, 3], "3 (iloc 1)"), ([("a", 1), ("a", 2)], "('a', 2)")],
)
def test_a_problem_names_the_rows_label_and_the_column(index, row):
    with pytest.raises(InputError) as raised:
        load_table(pd.DataFrame({"id": ["a", "b"], "Beta": [2, -1]}, index=index), Asset)
    assert str(raised.value).startswith(f'DataFrame, row {row}, column "Beta": -1 is not above 0.')
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize(
    ("frame", "words"),
    [
        (pd.DataFrame([["a", 2, 3]], columns=["id", "shape", "shape"]), "both give shape"),
        (pd.DataFrame([["a", 2]]), "None of the columns is known: 0, 1"),
        (pd.DataFrame(), "has no columns"),
        (pd.DataFrame({"id": ["a"], "scale": [np.inf]}), 'row 0, column "scale"'),
        (pd.DataFrame({"id": ["a"], "scale": [True]}), 'row 0, column "scale"'),
        (pd.DataFrame({"id": ["a"], "scale": [[1, 2]]}), 'row 0, column "scale": This is a list'),
        (pd.DataFrame({"id": ["a"], "scale": [{"a": 1}]}), 'row 0, column "scale"'),
        (pd.DataFrame({"id": ["a"], "scale": [1j]}), 'row 0, column "scale"'),
        (pd.DataFrame({"id": [object()]}), 'row 0, column "id"'),
        (pd.DataFrame({"id": [1, None], "shape": 2}), 'row 1, column "id": id is missing'),
    ],
)
def test_what_cannot_be_read_is_refused_at_its_place(frame, words):
    with pytest.raises(InputError, match=words):
        load_table(frame, Asset)


def test_an_empty_row_is_not_dropped_silently():
    loaded = load_table(pd.DataFrame({"time": [1, np.nan, 3]}), Life)
    assert [str(warning) for warning in loaded.warnings] == [
        "DataFrame, row 1: This row is empty, and is not read."
    ]
