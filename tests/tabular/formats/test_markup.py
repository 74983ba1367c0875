"""Web pages and XML that are saved under the name xls."""

import base64
import datetime as dt
import quopri
import random
from contextlib import suppress

import pytest

from maintopt.case.register.schema import Asset, CaseFile
from maintopt.errors import InputError
from maintopt.tabular.read.loading import load_file, load_rows
from tests.tabular.typing_in import column, refusal, rewritten, table, warnings, workbook

HEAD = "<tr><th>Asset</th><th>Type</th><th>MTBF</th></tr>"
FIRST = "<tr><td>Kühler &amp; Co</td><td>pump</td><td>9000</td></tr>"
SECOND = "<tr><td>007</td><td>pump</td><td>12000</td></tr>"
PLAIN = f"<table>{HEAD}{FIRST}{SECOND}</table>"
PAGES = {
    "plain": PLAIN,
    "xhtml": f'<?xml version="1.0"?>\n<!DOCTYPE html>\n<html lang="de">{PLAIN}</html>',
    "no end tags": "\n\n<TABLE><TR><TD>Asset<TD>Type<TD>MTBF<TR><TD>K&uuml;hler & Co<TD>pump<TD>9000"
    "<TR><TD>007<TD>pump<TD>12000</TABLE>",
    "spans": f'<table><tr><td colspan="3">List of assets</td></tr>{HEAD}'
    "<tr><td>K&#252;hler&nbsp;&amp;\n Co</td><td rowspan=2>pump</td><td>9&nbsp;000</td></tr>"
    "<tr><td><nobr><b>0</b>07</nobr></td><td>12000</td></tr></table>",
    "layout": "<html><head><style>td {}</style></head><body><table>"
    "<tr><td><table><tr><td>Report</td><td>Site A</td></tr></table></td></tr>"
    f"<tr><td></td><td><div>{PLAIN}</div></td></tr><tr><td>Page 1</td><td>of 1</td></tr>"
    "</table><script>document.write('<tr><td>x')</script></body></html>",
    "pages": f"<table>{HEAD}{FIRST}</table><table><tr><td>Page 2</table><table>{HEAD}{SECOND}</table>",
    "joined files": f"<html><table>{HEAD}{FIRST}</table></html><html><table>{SECOND}</table></html>",
    "foot as wide": f"{PLAIN}<table><tr><td>Plant A<td><td>Page 1 of 1</table>",
    "header apart": f"<table>{HEAD}</table><table><form>{FIRST}{SECOND}</form></table>",
    "wrapped cell": PLAIN.replace("9000", "<table><tr><td>9000</td></tr></table>"),
    "foot first": f"<table><thead>{HEAD}</thead><tfoot><tr><td colspan=2>Total<td>21000</tfoot><tbody>{FIRST}"
    f"{SECOND}</tbody></table>",
    "table in a note": PLAIN.replace("MTBF", "MTBF<th>Remarks").replace(
        "9000", "9000<td><table><tr><td>a<td>b<tr><td>c<td>d</table>"
    ),
    "exact numbers": PLAIN.replace("<td>9000", '<td x:num="9000">9.000').replace(
        "<td>12000", "<td x:num>12000"
    ),
}


def expected(loaded):
    return [(asset.id, asset.type, asset.mean_life) for asset in loaded.value] == [
        ("Kühler & Co", "pump", 9000),
        ("007", "pump", 12000),
    ]


@pytest.mark.parametrize("page", PAGES)
def test_web_pages(tmp_path, page):
    assert expected(table(tmp_path, PAGES[page]))


@pytest.mark.parametrize(
    ("saved_as", "declared"),
    [("utf-16", ""), ("utf-8-sig", ""), ("cp1252", "iso-8859-1"), ("cp850", "ibm850")],
)
def test_a_page_in_its_own_encoding(tmp_path, saved_as, declared):
    meta = f'<meta http-equiv="Content-Type" content="text/html; charset={declared}">' * bool(declared)
    loaded = table(tmp_path, meta + PLAIN, saved_as=saved_as)
    assert expected(loaded) and not loaded.warnings


def mhtml(encoding, pages, charset="utf-8"):
    pack = {"base64": base64.encodebytes, "quoted-printable": quopri.encodestring}[encoding]
    parts = "".join(
        f"--=_Next\nContent-Location: file:///C:/a/{name}\nContent-Transfer-Encoding: {encoding}\n"
        f'Content-Type: text/html; charset="{charset}"\n\n{pack(page.encode(charset)).decode()}\n'
        for name, page in pages.items()
    )
    top = (
        'MIME-Version: 1.0\nContent-Type: multipart/related;\n\tboundary="=_Next"\n\nThis is a web archive.\n'
    )
    return f"{top}{parts}--=_Next--\n".replace("\n", "\r\n")


@pytest.mark.parametrize("charset", ["utf-8", "windows-1252", "utf-16"])
@pytest.mark.parametrize("encoding", ["base64", "quoted-printable"])
def test_packed_pages(tmp_path, encoding, charset):
    assert expected(table(tmp_path, mhtml(encoding, {"a.htm": PAGES["exact numbers"]}, charset)))


def test_the_sheets_of_a_packed_workbook_have_their_names(tmp_path):
    names = "".join(
        f'<x:Name>{name}</x:Name><x:WorksheetSource HRef="a_files/sheet00{number}.htm"/>'
        for number, name in enumerate(["2025", "2026"], 1)
    )
    pages = {
        "a.htm": f"<html><!--{names}--></html>",
        "sheet001.htm": PLAIN.replace("9000", "1"),
        "sheet002.htm": PLAIN,
    }
    assert expected(table(tmp_path, mhtml("base64", pages), sheet="2026"))
    assert '"2025", "2026"' in refusal(table, tmp_path, mhtml("base64", pages))


def test_a_stored_number_settles_what_is_shown(tmp_path):
    cells = '<td x:num="1.1">1.10<td x:num="375">375 days<td x:num="4249.5">4 k€<td x:num="46480">03/04/2027'
    (asset,) = table(
        tmp_path, f"<table><tr><td>id<td>age<td>failure_cost<td>last_overhaul<tr>{cells}</table>"
    ).value
    assert (asset.id, asset.age, asset.failure_cost) == ("1.10", 9000, 4249.5)
    assert asset.last_overhaul == dt.date(2027, 4, 3)


def test_a_stored_time_or_share_keeps_what_is_not_shown(tmp_path):
    page = '<table><tr><td>id<td>age<td>hidden<tr><td>a<td sdval="1">0:00<td sdval="0.154">15%</table>'
    (asset,) = table(tmp_path, page).value
    assert (asset.age, asset.hidden_share) == (24, 0.154)


def spreadsheet(rows, styles="", before=""):
    return (
        f'<?xml version="1.0"?>{before}<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" '
        f'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="assets"><Table>{rows}</Table></Worksheet></Workbook>'
    )


def cell(value, more=""):
    kind = "String" if isinstance(value, str) else "Number"
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


XML = spreadsheet(
    '<Column ss:Index="4" ss:StyleID="child"/>'
    + f"""<Row ss:Index="3">{cell("Asset", 'ss:MergeAcross="1"')}{cell("Type")}{cell("MTBF")}</Row>
    <Row>{cell("Kühler & Co")}{cell("pump", 'ss:Index="3" ss:MergeDown="1"')}{cell(375)}</Row>
    <Row>{cell(7, 'ss:StyleID="id"')}<Cell ss:Index="4"><Data ss:Type="Number">500</Data>
    <Comment><Data>checked</Data></Comment></Cell></Row>""",
    '<Style ss:ID="days"><NumberFormat ss:Format="0\\ &quot;days&quot;"/></Style>'
    '<Style ss:ID="child" ss:Parent="days"/><Style ss:ID="id"><NumberFormat ss:Format="000"/></Style>',
)


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-16"])
def test_xml_2003_with_indexes_merges_and_inherited_formats(tmp_path, saved_as):
    loaded = table(tmp_path, f"\n{XML}", saved_as=saved_as)
    assert expected(loaded) and loaded.value[1].place().row == 5
    assert len(load_file((tmp_path / "table.csv").rename(tmp_path / "a.xls"), CaseFile).value.assets) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (XML[:-60], "broken or cut short"),
        (PLAIN[:-20], "breaks off"),
        (mhtml("base64", {"a.htm": PLAIN})[:-60], "breaks off"),
        ("<html><body>Your session has ended</body></html>", "web page with no table"),
        ('<?xml version="1.0"?><assets><asset id="a"/></assets>', "XML, but no spreadsheet"),
        (XML.replace('"Number">500', '"Error">#DIV/0!'), "spreadsheet's error"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_has_its_cause(tmp_path, text, words):
    assert words in refusal(table, tmp_path, text)


@pytest.mark.parametrize("entity", ['"expanded"', 'SYSTEM "{}"'])
def test_no_entity_is_expanded_and_no_other_file_read(tmp_path, entity):
    (tmp_path / "other.txt").write_text("expanded")
    definition = f"<!DOCTYPE a [<!ENTITY e {entity.format((tmp_path / 'other.txt').as_uri())}>]>"
    rows = f"<Row>{cell('id')}</Row><Row>{cell('&e;')}</Row>"
    assert "DOCTYPE" in refusal(table, tmp_path, spreadsheet(rows, before=definition))
    path = workbook(tmp_path / "a.xlsx", one=[["id"], ["mark"]])
    rewritten(
        path, "xl/worksheets/sheet1.xml", lambda xml: definition.encode() + xml.replace(b"mark", b"&e;")
    )
    assert "DOCTYPE" in refusal(load_rows, path, Asset)
    assert column(table(tmp_path, f"{definition}<table><tr><td>id<tr><td>&e;</table>"), "id") == ["&e;"]


def test_a_page_that_ends_after_a_row_is_named(tmp_path):
    assert "no rows are missing" in warnings(table(tmp_path, PLAIN.removesuffix("</table>")))


def test_a_page_of_unknown_encoding_is_named(tmp_path):
    assert "was read as cp1252" in warnings(table(tmp_path, PLAIN, saved_as="cp1252"))


def test_damaged_markup_is_read_or_refused(tmp_path):
    draw, read = random.Random(1), 0
    for _ in range(200):
        text = list(
            draw.choice([XML, PAGES["layout"], PAGES["spans"], mhtml("quoted-printable", {"a": PLAIN})])
        )
        at = draw.randrange(len(text))
        text[at : at + draw.choice([0, 1, 9])] = draw.choice([*'<>"&=9-\0', "", "<table>", "</tr>"])
        with suppress(InputError):
            read += bool(table(tmp_path, "".join(text)))
    assert 20 < read < 190
