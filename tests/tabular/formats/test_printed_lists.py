"""Lists as SAP saves them, and quotes that nobody meant."""

import csv
import io
import random

import pytest

from maintopt.tabular.formats.delimited import read_delimited
from tests.tabular.typing_in import column, refusal, table, warnings

RULE = "-" * 36
HEADER = "|Equipment|Type           |   MTBF |"


def page(number, *rows):
    return "\n".join(
        [f"21.12.2026   Dynamic List Display   {number}", RULE, HEADER, f"|{RULE[2:]}|", *rows, RULE, ""]
    )


FRAMED = page(1, '|007      |"Big pump      |9.000,0 |', '|008      |In|out valve 2"|   12,5 |') + (
    "\f"
    + page(2, "|009      |Fan            |  100,0 |", f"|{RULE[2:]}|", "|*        |               |9.112,5 |")
)


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-16"])
def test_a_framed_list_in_pages(tmp_path, saved_as):
    loaded = table(tmp_path, FRAMED.replace("\n", "\r\n"), saved_as=saved_as)
    assert column(loaded, "id") == ["007", "008", "009"]
    assert column(loaded, "type") == ['"Big pump', 'In|out valve 2"', "Fan"]
    assert column(loaded, "mean_life") == [9000, 12.5, 100]
    assert [asset.place().row for asset in loaded.value] == [5, 6, 12]
    assert [warning.place.row for warning in loaded.warnings] == [14]


def test_a_box_of_statistics_above_and_a_line_below_the_frame(tmp_path):
    box = f"{RULE}\n|Data statistics|Number of|\n|{RULE}|\n|Records passed |       3 |\n{RULE}\n"
    loaded = table(tmp_path, f"{box}{FRAMED}3 entries found\n")
    assert column(loaded, "id") == ["007", "008", "009"] and "row 21: This row is a comment" in warnings(
        loaded
    )


def test_a_framed_table_within_a_cell_is_text(tmp_path):
    text = 'id,scale,remark\na,5,"see\n|x|y|\n|---|---|\n"\nb,6,\n'
    assert column(table(tmp_path, text), "scale") == [5, 6]


def test_a_framed_row_with_a_cell_too_many_is_refused(tmp_path):
    assert "row 5: The row has 4 cells" in refusal(table, tmp_path, page(1, "|1|a|b|5|"))


def test_page_headings_in_a_list_with_tabs(tmp_path):
    text = "".join(
        f"21.12.2026\tList of equipment\t{n}\n\n\tid\ttype\tscale\n\n\ta{n}\tpump\t5\n\n" for n in (1, 2)
    )
    loaded = table(tmp_path, text, saved_as="utf-16")
    assert column(loaded, "id") == ["a1", "a2"]


@pytest.mark.parametrize("separator", "\t;,|")
@pytest.mark.parametrize(
    "names",
    [
        ['"Urgent', 'valve 2"', "c", "d"],
        ['"Urgent', "b", "c", '2" valve'],
        ['"one', '"two', 'end"', "d"],
        ["a", '"one', "c", '"two" words'],
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (1, 0, 2)])
def test_stray_quotes_lose_no_row(tmp_path, separator, names, order):
    rows = [("id", "name", "scale"), *((f"P{n}", name, str(n + 5)) for n, name in enumerate(names))]
    loaded = table(tmp_path, "".join(separator.join(row[at] for at in order) + "\n" for row in rows))
    assert column(loaded, "scale") == [5, 6, 7, 8] and "A quote" in warnings(loaded)


def test_stray_quotes_in_two_cells_of_one_row(tmp_path):
    loaded = table(tmp_path, 'id\tname\ttype\tscale\na\t"Big\tvalve 2"\t5\n')
    assert (column(loaded, "type"), column(loaded, "scale")) == (['valve 2"'], [5])


def test_what_the_csv_module_quotes_is_read_back():
    draw = random.Random(1)
    words = ["seal", "leak", "2", '"', "\n", "\n", ",", ", ", ";", "\t", " "]
    for _ in range(500):
        separator, at, stream = draw.choice("\t;,"), draw.randrange(4), io.StringIO()
        rows = [["id", "start", "cost"], *([f"P{n}", "2027-01-04", str(n)] for n in range(4))]
        for row in rows:
            row.insert(at, "text" if row is rows[0] else f"x{''.join(draw.choices(words, k=5))}x")
        csv.writer(stream, delimiter=separator, lineterminator="\n").writerows(rows)
        assert read_delimited(stream.getvalue(), "", {"id", "cost"}.__contains__).rows == rows
