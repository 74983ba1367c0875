"""Rows that sum up others are left out, and assets with names like theirs are not."""

import random

import pytest

from maintopt.case.history.schema import Life, Order
from tests.tabular.typing_in import column, table, warnings

HEAD = "id;type;shape;scale\n"
PUMPS, FANS = "P-1;pump;2;9000\nP-2;pump;3;12000\n", "F-1;fan;1,2;25000\n"


@pytest.mark.parametrize(
    ("of_pumps", "of_fans", "of_all"),
    [
        (";pump Total;;21000", ";fan Total;;25000", ";Grand Total;;46000"),
        (";pump Average;2,5;10500", ";fan Average;1,2;25000", ";Grand Average;2,07;15333"),
        (";pump Count;;2", ";fan Count;;1", ";Grand Count;;3"),
        (";pump Max;;12000", ";fan Max;;25000", ";Grand Max;;25000"),
        (";pump Ergebnis;;21000", ";fan Ergebnis;;25000", ";Gesamtergebnis;;46000"),
        (";pump Итог;;21000", ";fan Итог;;25000", ";Общий итог;;46000"),
        ("Pumps average;;2,5;10500", "Fans average;;1,2;25000", "Fleet average;;2,1;15333,3"),
        ("Average pumps;;2,5;10500", "Average of fans;;1,2;25000", "Overall average;;2,1;15333"),
        ("Average;;2,5;10500", "Average;;1,2;25000", "Mean;;2,07;15333"),
        ("Total pumps;pump;;21000", "Total fans;fan;;25000", "Total;;;46000"),
        ("Subtotal pump;;;21000", "Subtotal fan;;;25000", "Sum;;;46000"),
        ("Total Line 1;;;21000", "Total fan;;;25000", "Total;;;46000"),
        ("Итого цех;;;21000", "Итого по цеху 2;;;25000", "Всего;;;46000"),
        ("Mittelwert Pumpen;;2,5;10500", "Mittelwert;;1,2;25000", "Gesamtmittelwert;;2,07;15333"),
        ("Line 1 average;pump;2,5;10500", "Fan average;;1,2;25000", "Average;;2,07;15333"),
        ("*;pump;;21000", "*;fan;;25000", "**;;;46000"),
        ("* pump;;;21000", "* fan;;;25000", "**;;;46000"),
        (";pump;;21000", ";fan;;25000", ";;;46000"),
    ],
)
def test_subtotals_are_left_out_and_named(tmp_path, of_pumps, of_fans, of_all):
    loaded = table(tmp_path, f"{HEAD}{PUMPS}{of_pumps}\n{FANS}{of_fans}\n{of_all}\n")
    assert column(loaded, "id") == ["P-1", "P-2", "F-1"]
    assert "row 4: This is a totals row, and is left out. Likewise rows 6, 7." in warnings(loaded)


def test_subtotals_above_their_groups(tmp_path):
    text = f"{HEAD};Grand Total;;46000\n;pump Total;;21000\n{PUMPS};fan Total;;25000\n{FANS}"
    assert column(table(tmp_path, text), "id") == ["P-1", "P-2", "F-1"]


@pytest.mark.parametrize(
    "name",
    ["Average flow meter", "Total station", "Sum amplifier", "Pump max", "Mean well PSU", "* P-3", "Count"],
)
@pytest.mark.parametrize("figures", ["2;9000", "2,5;10500", "2;21000", ";21000", ";10500"])
@pytest.mark.parametrize("kind", ["pump", ""])
def test_an_asset_with_such_a_name_is_kept(tmp_path, name, figures, kind):
    if name == "* P-3" and "21000" in figures:
        figures = "2;5"  # with a star, a sum and a gap, it would be a subtotal
    row = f"{name};{kind};{figures}\n"
    for rows in (row + PUMPS + FANS, PUMPS + row + FANS, PUMPS + row):
        assert name in column(table(tmp_path, HEAD + rows), "id")


def test_alike_assets_make_no_average(tmp_path):
    text = (
        f"{HEAD}A;meter;2;9000\nB;meter;2;9000\nAverage flow meter;meter;2;9000\nFlow average;meter;2;9000\n"
    )
    assert len(table(tmp_path, text).value) == 4


@pytest.mark.parametrize("mark", ["*;;{};;;{}", ";;{};;;{}", ";;{} Total;;;{}"])
def test_a_log_with_subtotals_on_two_levels(tmp_path, mark):
    draw, lines, orders, whole = random.Random(1), [";order;asset;kind;start;cost"], [], 0
    for plant in range(3):
        in_plant = 0
        for asset in range(10 * plant + 100, 10 * plant + 104):
            costs = [draw.randrange(1, 900) for _ in range(draw.randint(1, 4))]
            for cost in costs:
                orders.append(str(4000 + len(orders)))
                lines.append(f"{draw.choice(['', '*'])};{orders[-1]};{asset};PM01;2026-01-04;{cost}")
            lines.append(mark.format(asset, sum(costs)))
            in_plant += sum(costs)
        lines.append(f"{'**' * mark.startswith('*')};;;;;{in_plant}")
        whole += in_plant
    loaded = table(tmp_path, "\n".join([*lines, f";;;;;{whole}"]), Order)
    assert (column(loaded, "order"), loaded.set_aside) == (orders, ())


def test_an_order_that_lacks_its_date_is_no_total(tmp_path):
    text = "order;asset;kind;start;cost\n1;Total station;PM01;2026-01-04;5\n2;Total station;PM01;;5\n"
    assert column(table(tmp_path, text + "3;a;;;10\n4;a;;;\n", Order), "order") == ["1", "2", "3", "4"]


@pytest.mark.parametrize("numbers", ["1;2;3;4", "(1);(2);(3);(4)", "А;1;2;3"])
def test_column_numbers_on_every_page(tmp_path, numbers):
    loaded = table(tmp_path, f"{HEAD}{numbers}\n{PUMPS}{HEAD}{numbers}\n{FANS}")
    assert column(loaded, "id") == ["P-1", "P-2", "F-1"] and "numbers the columns" in warnings(loaded)


def test_data_that_counts_up_by_chance_is_kept(tmp_path):
    assert column(table(tmp_path, "id;shape;scale\n1;2;3\n2;2;5\n"), "id") == ["1", "2"]


LIVES = "time;id\n820;a\n1150;b\n1400;c\n1730;d\n"


@pytest.mark.parametrize("foot", ["5100;Gesamt", "\n5100;", "1275;Promedio\n1275;Median\n1730;Max\n4;Count"])
def test_totals_under_lives_are_no_lives(tmp_path, foot):
    loaded = table(tmp_path, f"{LIVES}{foot}\n", Life)
    assert column(loaded, "time") == [820, 1150, 1400, 1730] and "is left out" in warnings(loaded)


@pytest.mark.parametrize("last", ["2000;total", "2000;Max"])
def test_a_life_with_such_a_word_and_another_figure_stays(tmp_path, last):
    loaded = table(tmp_path, f"{LIVES}{last}\n", Life)
    assert len(loaded.value) == 5 and not loaded.warnings


@pytest.mark.parametrize(
    "foot", ["Median;pump;2;12000", "Max;pump;3;25000", "合計;pump;6,2;46000", "3 record(s) selected"]
)
def test_full_rows_of_statistics_are_no_assets(tmp_path, foot):
    assert column(table(tmp_path, f"{HEAD}{PUMPS}{FANS}{foot}\n"), "id") == ["P-1", "P-2", "F-1"]


def test_a_last_row_that_adds_up_is_named_in_any_language(tmp_path):
    loaded = table(tmp_path, f"{HEAD}{PUMPS}{FANS}Yhteensä;pump;6,2;46000\n")
    assert "row 5: This may be a totals row" in warnings(loaded)
