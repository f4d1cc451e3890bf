"""A case means the same however it was saved."""

import json

import pytest

from cdmportal.cli import main
from methodologies.casefile import load_case, parse_document, readings_document
from methodologies.engine.errors import InputError
from methodologies.shipped import shipped_factors
from tests.cases import case_path, series, vintages_of
from tests.engine.boiler import boiler

BREWERY = case_path("acm0009-01").read_text().replace("Brewery", "Bräuerei")


@pytest.mark.parametrize(
    "data",
    [
        BREWERY.encode("utf-8-sig"),
        BREWERY.encode("utf-16"),
        BREWERY.encode("utf-16-le"),
        BREWERY.encode("cp1252"),
        f"```yaml\n{BREWERY}```\n".replace("name: ", "name:\N{NO-BREAK SPACE}").encode(),
        BREWERY.replace("\n", "\r\n").encode(),
        f"---\n\n{BREWERY}\n...\n".encode(),
        BREWERY.replace('"04.0"', "4.0").replace("ACM0009", "acm0009").replace("old-oil", "Old-Oil").encode(),
        BREWERY.replace("40.4 GJ/t", "40,4 GJ/t")
        .replace("410000", "4.1e5")
        .replace("455000", "'455 000'")
        .encode(),
        BREWERY.replace("620000", "0620000")
        .replace("88 %", "88%")
        .replace("2012-10-01", "2012/10/01")
        .encode(),
    ],
    ids=range(10),
)
def test_encodings_and_spellings(data):
    document = parse_document(data)
    assert document["name"] == "Bräuerei boilers"
    assert vintages_of(document) == vintages_of(parse_document(BREWERY.encode()))


@pytest.mark.parametrize(("name", "encoding"), [("Котельная", "cp1251"), ("锅炉", "gbk")])
def test_a_code_page_that_could_only_be_guessed_is_refused(name, encoding):
    with pytest.raises(InputError, match="line 3: .*Save the file as UTF-8"):
        parse_document(BREWERY.replace("Bräuerei", name).encode(encoding))


def test_anchors_and_merges_are_followed():
    assert parse_document(b"a: &x {b: 1, c: 2}\nd: {<<: *x, c: 3}")["d"] == {"b": 1, "c": 3}


@pytest.mark.parametrize(
    "readings",
    [
        {
            "2015-01": 1.5,
            "2015-02-01T05": [1.0, 2.0],
            "2015-03-01/2015-03-09": {"estimate": 3.0, "reason": "Outage"},
        },
        [{"2015-01-01T10:30": 1}, {"2015-01-01T10:30": 2}],
    ],
)
def test_readings_are_written_as_they_were_read(readings):
    case = load_case(boiler(series("Nm3", readings, kind="event")), shipped_factors())
    assert readings_document(case.components[0].values.parsed["FF_project"].series, case.zone) == readings


def test_a_meter_file_is_found_beside_the_case_and_named_in_the_derivation(tmp_path, capsys):
    rows = [f"2015-01-0{day} {hour:02}:00,100" for day in (1, 2, 4) for hour in range(24)]
    (tmp_path / "gas.csv").write_text("\n".join(["Time,Boiler (Nm3/h)", *rows]))
    document = boiler(
        periods=[("2015-01-01", "2015-01-04")], FF_project={"file": "gas.csv", "column": "Boiler (Nm3/h)"}
    )
    (tmp_path / "case.json").write_text(json.dumps(document))
    assert main(["calculate", str(tmp_path / "case.json"), "--json"]) == 0
    (period,) = json.loads(capsys.readouterr().out)["periods"]
    assert period["ER"] == pytest.approx(7200 * 0.0008)
    assert any("1 day (2015-01-03)" in check["message"] for check in period["checks"])
    assert any("gas.csv" in step["source"]["text"] for step in period["steps"] if "source" in step)


def test_the_table_for_people_has_each_vintage_and_check(capsys):
    assert main(["calculate", str(case_path("ams-iii-c-02"))]) == 1
    printed = capsys.readouterr().out
    assert "3,252.99" in printed
    assert "error scrapping-mismatch" in printed
