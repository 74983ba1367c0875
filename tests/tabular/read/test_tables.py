"""Text tables as people type and save them."""

import datetime as dt
import random
from contextlib import suppress

import pytest

from maintopt.case.register.schema import Policy, Task
from maintopt.errors import InputError
from tests.tabular.typing_in import column, refusal, table, warnings


def test_ids_stay_as_typed(tmp_path):
    ids = ["007", "1E5", "1.10", "NA", "true", "=1+1", "<i>pump</i>", "2027-01-04", "#1", '12" pipe']
    loaded = table(tmp_path, "id,scale\n" + "".join(f"{name},5\n" for name in ids) + '="008",5')
    assert column(loaded, "id") == [*ids, "008"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1251", "Насос главный"),
        ("cp866", "НАСОС"),
        ("cp1252", "Kühler Süd"),
        ("cp1252", "Café"),
        ("cp1252", "Motor é novo"),
        ("cp1252", "Pompe à eau"),
        ("cp1252", "Pump-é"),
        ("cp1252", "P_é_1"),
        ("cp1251", "Насос и fan"),
        ("cp1251", "Н-101"),
        ("cp1250", "Łożysko"),
        ("cp1253", "Αντλία Κινητήρας"),
    ],
)
def test_a_code_page_is_found_and_named(tmp_path, encoding, name):
    loaded = table(tmp_path, f"id;scale\n{name};5\n", saved_as=encoding)
    assert column(loaded, "id") == [name]
    assert encoding in warnings(loaded)


def test_the_encoding_setting_settles_a_code_page(tmp_path):
    loaded = table(tmp_path, "id;scale\nčerpadlo;5\n", saved_as="cp1250", encoding="cp1250")
    assert (column(loaded, "id"), loaded.warnings) == (["čerpadlo"], ())


@pytest.mark.parametrize(
    ("header", "cell", "key", "value"),
    [
        ("MTBF (days)", "10", "mean_life", 240),
        ("MTBF (days)", "10 h", "mean_life", 10),
        ("Mean Life [years]", "2", "mean_life", 17_520),
        ("mean_life_days", "2", "mean_life", 48),
        ("MTTF (operating hours)", "2", "mean_life", 2),
        ("Eta (1000 h)", "2", "scale", 2000),
        ("Weibull β", "2", "shape", 2),
        ("Hidden share %", "15", "hidden_share", 0.15),
        ("Hidden share (%)", "15%", "hidden_share", 0.15),
        ("Failure cost, k€", "3", "failure_cost", 3000),
        ("Downtime cost (EUR/day)", "240", "downtime_cost", 10),
        ("downtime_cost", "240 EUR per day", "downtime_cost", 10),
        ("Hours/Year", "4000", "hours_per_year", 4000),
    ],
)
def test_headers_with_synonyms_and_units(tmp_path, header, cell, key, value):
    assert column(table(tmp_path, f"Asset ID;{header}\na;{cell}\n"), key) == [pytest.approx(value)]


def test_units_in_a_row_or_a_column_of_their_own(tmp_path):
    assert column(table(tmp_path, "id,MTBF\n,years\na,2\n"), "mean_life") == [17_520]
    assert column(table(tmp_path, "id,scale,unit\na,2,days\nb,2,h\n"), "scale") == [48, 2]
    assert "units of time" in refusal(table, tmp_path, "id,unit,scale\na,days,2\n")
    assert '"km" is no unit' in refusal(table, tmp_path, "id,MTBF (km)\na,2\n")


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "1.000.000"], [1234, 1e6]),
    ],
)
def test_the_rest_of_the_column_settles_a_number(tmp_path, cells, values):
    loaded = table(tmp_path, "id;scale\na;{}\nb;{}\n".format(*cells))
    assert (column(loaded, "scale"), loaded.warnings) == (values, ())


def test_other_columns_settle_a_number_with_a_warning(tmp_path):
    loaded = table(tmp_path, "id;scale;shape\na;6.000;2,5\n")
    assert column(loaded, "scale") == [6000]
    assert "read as 6000" in warnings(loaded)


@pytest.mark.parametrize(
    "text",
    ['id,scale\na,"1,234"', "id;scale\na;1.234", "id;scale\na;1,234\nb;2,5\nc;3.5", "id\tscale\na\t1,234"],
)
def test_an_open_number_is_refused_with_the_setting_that_settles_it(tmp_path, text):
    assert 'reading={"decimal": "point"}' in refusal(table, tmp_path, text)


def test_the_decimal_setting_settles_a_number(tmp_path):
    read = [table(tmp_path, "id;scale\na;1,234", decimal=mark).value[0].scale for mark in ("point", "comma")]
    assert read == [1234, 1.234]


def test_the_order_of_dates_comes_from_the_column_or_the_setting(tmp_path):
    text = "id,last_overhaul\na,03/04/2027\n"
    assert 'reading={"date_order": "dmy"}' in refusal(table, tmp_path, text)
    assert "may be" in refusal(table, tmp_path, text + "b,25/04/2027\nc,04/25/2027")
    assert table(tmp_path, text + "b,25/04/2027").value[0].last_overhaul == dt.date(2027, 4, 3)
    assert table(tmp_path, text + "b,04/25/2027").value[0].last_overhaul == dt.date(2027, 3, 4)
    assert table(tmp_path, text, date_order="mdy").value[0].last_overhaul == dt.date(2027, 3, 4)


@pytest.mark.parametrize(
    "foot",
    [
        "Total,30", "TOTAL:,", "Итого,15", "Fleet total,15", "Total pumps,30", ",30", "Total,30\nAverage,15",
        "Total,31\nPrinted on 4 January", "\nSource: the plant's register", "# the end", "```",
    ],
)  # fmt: skip
def test_totals_and_notes_are_no_assets(tmp_path, foot):
    loaded = table(tmp_path, f"id,scale\na,10\nb,20\n{foot}\n")
    assert column(loaded, "id") == ["a", "b"]
    assert "left out" in warnings(loaded) or "not read" in warnings(loaded)


def test_subtotals_are_left_out_and_names_like_them_are_kept(tmp_path):
    text = "id,scale\na,10\nb,20\nSubtotal,30\nTotal pump,7\nSump,1\nSubtotal,8\nTotaliser,38"
    assert column(table(tmp_path, text), "id") == ["a", "b", "Total pump", "Sump", "Totaliser"]
    assert "may be a totals row" in warnings(table(tmp_path, "id,scale\na,10\nTotal,77\nb,20"))
    assert column(table(tmp_path, "id,scale\na,1\nTotal,1", totals=False), "id") == ["a", "Total"]


@pytest.mark.parametrize("name", ["no planned work at all", "Minimum", "policy 4: run to failure"])
def test_a_last_row_that_is_only_a_name_is_kept(tmp_path, name):
    loaded = table(tmp_path, f"name,cycle\nyearly,overhaul\n\n{name},\n", Policy)
    assert (column(loaded, "name"), loaded.warnings) == (["yearly", name], ())


def test_one_figure_that_is_a_sum_by_chance_makes_no_totals_row(tmp_path):
    text = "id,shape,scale,importance\na,2,10,1\nb,3,20,1\nTotal pump,4,70,2\nc,2,5,1"
    assert len(table(tmp_path, text).value) == 4


def test_every_problem_is_listed_with_its_row_and_column(tmp_path):
    lines = refusal(table, tmp_path, "Register\n\nid,Scale,hidden_share\na,5,15\n\nb,-1,nan\n,5,#N/A\n")
    for expected in (
        'row 4, column "hidden_share": 15 is above 1. For 15 per cent, write 15% or 0.15.',
        'row 6, column "Scale": -1 is negative',
        'row 6, column "hidden_share": "nan" is not a number',
        'row 7, column "id": id is missing',
        "spreadsheet's error, #N/A",
    ):
        assert expected in lines
    assert len(lines.splitlines()) == 5


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,scale,shape\na,1,234,2\n", "row 2: The row has 4 cells"),
        ('id,scale\n"a,5\nb,6\n', "row 2: A quote"),
        ("id,scale,Scale\na,1,2\n", "both give scale"),
        ("shape,scale\n1,2\n", 'no column "id"'),
        ("id;failure_cost\na;5 €\nb;$6\n", "different currencies"),
        ("", "empty"),
        ("<html><table>", "web page"),
        ("\x01\x02\x03" * 99, "neither text nor a workbook"),
    ],
)
def test_what_would_be_misread_is_refused(tmp_path, text, words):
    assert words in refusal(table, tmp_path, text)


def test_columns_that_are_not_read_are_named(tmp_path):
    said = warnings(table(tmp_path, "id,hiden share,Colour,MTTF,MTBF\na,0.1,red,1,2\n"))
    assert 'Did you mean "hidden_share"' in said
    assert 'not read: "Colour"' in said
    assert 'column "MTBF": This column is not read, since "MTTF"' in said


def test_a_row_that_may_be_shifted_is_named(tmp_path):
    assert "row 2: The row has another" in warnings(
        table(tmp_path, "id,scale,shape,type\na,1,234,2,\nb,25,2,\n")
    )


def test_a_long_run_of_one_problem_is_counted(tmp_path):
    lines = refusal(table, tmp_path, "name,duration,cost\n" + "a,x,1\n" * 500, Task).splitlines()
    assert len(lines) == 1
    assert "500 like this" in lines[-1]


def test_a_cell_may_list_names(tmp_path):
    loaded = table(tmp_path, 'Policy,Cycle\nw,"a, b"\nx,"a, b; c"\ny,"[a, b]"\nz,\n', Policy)
    assert column(loaded, "cycle") == [("a", "b"), ("a, b", "c"), ("a", "b"), ()]


def test_a_damaged_table_is_read_or_refused(tmp_path):
    draw = random.Random(1)
    sound = (
        'Title\nid;MTBF (d);unit;hidden %;last_overhaul\n"a";1.200,5;d;5;3.4.27\nb;7;h;1;25.4.27\nTotal;1\n'
    )
    read = 0
    for _ in range(600):
        text = list(sound)
        for _ in range(draw.randint(1, 6)):
            at = draw.randrange(len(text))
            text[at : at + draw.choice([0, 1, 9])] = draw.choice([*';,"\n\r\t\0#я[{(=', "", "sep=", "Total"])
        with suppress(InputError):
            read += bool(
                table(tmp_path, "".join(text), saved_as=draw.choice(["utf-8", "cp1251", "utf-16-le"]))
            )
    assert 50 < read < 550
