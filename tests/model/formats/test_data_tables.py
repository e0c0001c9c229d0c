import io
import shutil
import subprocess

import pytest
import xlsxwriter

import wattshed
from tests.support import DATA, by, case, changed
from wattshed.formats.data_table import all_names, apply_table
from wattshed.formats.sheets.numbers import AmbiguousNumbersError, parse_number
from wattshed.formats.sheets.read import read_sheets

CLEAN = (DATA / "tables" / "clean.csv").read_text(encoding="utf-8")
HEADER = "object,parameter,region,year,value\n"


def apply(content, model=None, decimal=None):
    model = model or case("awkward-names").model
    content = content.encode() if isinstance(content, str) else content
    return apply_table(model, read_sheets(content, "table", all_names(model)), "table", decimal)


def columns(order):
    return "\n".join(",".join(line.split(",")[at] for at in order) for line in CLEAN.splitlines())


def workbook():
    image = io.BytesIO()
    with xlsxwriter.Workbook(image) as book:
        book.add_worksheet("Read me").write(0, 0, "Notes")
        sheet = book.add_worksheet("Costs")
        for row, line in enumerate(CLEAN.splitlines(), 2):
            for column, text in enumerate(line.split(",")):
                # As Excel would hold it: even the region 001 has become the number 1.
                sheet.write(row, column + 1, float(text) if text[:1].isdigit() else text)
        sheet.write_formula(3, 5, "=1850+0.5", None, 1850.5)
    return image.getvalue()


@pytest.mark.parametrize(
    "name", ["clean.csv", "german-excel.csv", "title-and-blank-rows.csv", "unicode-text.txt", "years-across.csv"]
)
def test_a_good_file_gives_the_known_cost(name):
    update = apply((DATA / "tables" / name).read_bytes())
    assert wattshed.solve(wattshed.Project(update.model)).objective == pytest.approx(28367.3919, rel=1e-8)


VARIANTS = {
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "Mac code page": CLEAN.encode("mac_roman"),
    "DOS code page": CLEAN.encode("cp850"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "sep line": "sep=|\r\n" + CLEAN.replace(",", "|"),
    "semicolons with points": CLEAN.replace(",", ";"),
    "French numbers": CLEAN.replace(",", ";").replace(".", ",").replace("1850", "1\u202f850").replace("3100", "3 100"),
    "percent and exponent": CLEAN.replace("0.021", "2.1%").replace("3100", "3.1E+03"),
    "years with decimals": CLEAN.replace("2025", "2025.0"),
    "any column order": columns([4, 2, 0, 3, 1]),
    "extra column": "\n".join(f"{line},source" for line in CLEAN.splitlines()),
    "case and spaces": CLEAN.replace("COAL,", " coal , ").replace("Côte", "CÔTE\u00a0"),
    "labels": CLEAN.replace("invcost", "Investment cost").replace("object", "Name"),
    "comments": "# made by hand\n" + CLEAN + "# end\n",
    "repeated row": CLEAN + CLEAN.splitlines()[1],
    "workbook": workbook(),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_a_dialect_reads_as_the_clean_file(name):
    assert apply(VARIANTS[name]).model == apply(CLEAN).model


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_opendocument_reads_as_the_clean_file(tmp_path):
    (tmp_path / "table.xlsx").write_bytes(workbook())
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "ods", "--outdir", tmp_path, tmp_path / "table.xlsx"],
        check=True,
        capture_output=True,
    )
    assert apply((tmp_path / "table.ods").read_bytes()).model == apply(CLEAN).model


def test_the_code_page_is_the_one_that_spells_the_projects_names():
    model = changed("two-plants", regions={"Север": {}}).model
    (change,) = apply((HEADER + "COAL,fixom,Север,,7").encode("cp1251"), model).changes
    assert change.keys == {"region": "Север"}


def test_rows_replace_their_own_series_and_leave_the_others():
    rows = apply(HEADER + "COAL,invcost,NA,2030,5").model["technologies"]["COAL"]["invcost"]
    assert rows.records() == [{"value": 2200}, *by("region", {"001": 1000}), {"region": "NA", "year": 2030, "value": 5}]


def test_a_blank_is_never_a_zero_and_is_noted():
    update = apply(HEADER + "COAL,fixom,,,\nCOAL,olife,,,30")
    assert update.model["technologies"]["COAL"]["fixom"] == 50 and update.notes == ["No value, so no change: row 2."]


def test_a_truly_ambiguous_number_is_not_guessed():
    table = "object;parameter;value\nCOAL;invcost;1.850"
    with pytest.raises(AmbiguousNumbersError, match=r"row 2, column C.*--decimal point"):
        apply(table)
    assert [apply(table, decimal=mark).changes[0].new[None] for mark in ".,"] == [1.85, 1850]


def test_a_name_in_two_sections_needs_its_kind():
    model = changed("two-plants", imports={"X": {"commodity": "GAS"}}, exports={"X": {"commodity": "GAS"}}).model
    with pytest.raises(wattshed.InputError, match='column "kind"'):
        apply("object,parameter,value\nX,price,1", model)
    assert (
        apply("kind,object,parameter,value\nExport,X,price,1\n,settings,discount,5%", model).model["exports"]["X"][
            "price"
        ]
        == 1
    )


def test_all_faults_are_reported_at_once_with_their_cells():
    lines = [
        "COAL,invcost,NA,2025,NA",
        "COAL,invcots,,,1",
        "COAL,fixom,Mars,,1",
        "COAL,olife,,2030,5",
        "COAL,olife,NO,,-1",
        "COAL,fixom,,soon,1",
        "COAL,fixom,NA,2025,1,850.5",
    ]
    with pytest.raises(wattshed.InputError) as refusal:
        apply(HEADER + "\n".join(lines))
    places = [problem.message.split(":")[0].replace("At row", "Row") for problem in refusal.value.problems]
    assert places == [
        "Row 2, column E",
        "Row 3, column B",
        "Row 4, column C",
        "Row 5, column D",
        "Row 6, column E",
        "Row 7, column D",
        "Row 8",
    ]


def test_a_misspelt_key_column_is_not_passed_over():
    with pytest.raises(wattshed.InputError, match='Call it "region"'):
        apply("object,parameter,regoin,value\nCOAL,fixom,NA,1")


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1'234.5", ".", 1234.5),
        ("12,34,567", ".", 1234567),
        ("−5", ".", -5),
        ("(5)", ".", -5),
        ("5,1 %", ",", 0.051),
        (".5", ".", 0.5),
        ("INF", ".", float("inf")),
        ("1,5", ".", None),
        ("1.2.3", ",", None),
        ("1_000", ".", None),
        ("nan", ".", None),
        ("-", ".", None),
        ("1e999", ".", None),
    ],
)
def test_numbers(text, mark, number):
    assert parse_number(text, mark) == number
