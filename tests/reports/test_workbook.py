"""LibreOffice recalculates every workbook from its formulas alone, in one run for the whole module."""

import io
import re
import zipfile
from dataclasses import dataclass

import openpyxl
import pytest

from methodologies.casefile import load_case
from methodologies.engine.calculation import calculate
from methodologies.engine.derivation import Derivation, Step
from methodologies.engine.operators import LOOKUPS, OPERATORS, evaluate
from methodologies.engine.quantities import Source, SourceKind
from methodologies.engine.results import FIGURES
from methodologies.shipped import shipped_factors
from methodologies.workbook import derivation_workbook
from monitoring.reports.workbook import case_workbook
from tests.cases import NAMES, case_document, result_of, values_of
from tests.reports.names import AWKWARD_NAMES
from tests.support.tools import libreoffice_convert


def workbook_of(document):
    case = load_case(document, shipped_factors())
    return case_workbook(case, calculate(case))


def opened(content, **options):
    return openpyxl.load_workbook(io.BytesIO(content), **options)


def rows_by_id(sheet):
    return [(row[-1].value, row[2]) for row in sheet.iter_rows(min_row=2) if row[-1].value]


def without_values(content, changes=None):
    """openpyxl keeps formulas and drops their cached values."""
    book, saved = opened(content), io.BytesIO()
    for step_id, value in (changes or {}).items():
        (cell,) = (cell for found, cell in rows_by_id(book["Inputs"]) if found == step_id)
        cell.value = value
    book.save(saved)
    with zipfile.ZipFile(saved) as parts:
        assert not re.search(rb"</f><v>[^<]", parts.read("xl/worksheets/sheet1.xml"))
    return saved.getvalue()


def raise_one_reading(document):
    """Raises the first plain reading that moves ER by 3 %, and gives its id and new figure."""
    before = result_of(document).periods[0]
    for step in before.derivation.values():
        if step.source and step.source.kind is SourceKind.READING:
            place, interval = step.source.place, step.source.interval
            readings = values_of(document, place.component)[place.key].get("readings", {})
            if step.value and readings.get(interval) == step.value:
                readings[interval] = step.value * 1.03
                if result_of(document).periods[0].figures["ER"] != before.figures["ER"]:
                    return {step.id: readings[interval]}
                readings[interval] = step.value
    raise AssertionError("no reading moves ER")


def every_operator():
    """With lists too long for one formula, and cash flows that do not lie in one range."""
    figures = {f"x{n}": 3.5 + n % 7 for n in range(600)} | {"outlay": -40.0, "rate": 0.08}
    steps = [
        Step(name, name, name, x, "", source=Source(SourceKind.ENTERED, "")) for name, x in figures.items()
    ]
    flows = ["outlay", *(f"x{n}" for n in range(0, 24, 2))]
    formulas = [
        ["npv", "rate", *flows],
        ["irr", 0.12, *flows],
        ["add", *(["multiply", f"x{n}", "rate"] for n in range(600))],
        ["stdev", *(f"x{n}" for n in range(0, 600, 2))],
        ["mean", "x1", "x2", "x3", "x9"],
        ["subtract", "x1", ["subtract", "x2", ["add", "x3", -2]]],
        ["divide", "x1", ["multiply", "x2", ["divide", "x3", "x4"]]],
        ["power", ["power", -2, 2], ["subtract", 0, "rate"]],
        ["multiply", ["convert", "x1", 1.8, -32.0], ["npv", "rate", "x1", "x2"]],
        ["floor", ["round", ["min", "outlay", ["max", -40.26, -50]], 1]],
        ["t_quantile", 0.95, 11],
        ["if_at_least", "x1", "x8", ["sqrt", ["abs", "outlay"]], 1e-7],
    ]
    steps += [
        Step(f"y{n}", "y", "y", evaluate(f, figures.get), "", formula=f) for n, f in enumerate(formulas)
    ]
    return Derivation(steps)


@dataclass
class Recalculated:
    result: object
    book: object


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("workbooks"), {}
    for name in NAMES:
        document = case_document(name)
        content = workbook_of(document)
        files[name] = result_of(document), without_values(content)
        changes = raise_one_reading(document) if "iii-c" not in name else raise_consumption(document)
        files[f"{name}-changed"] = result_of(document), without_values(content, changes)
    steam = workbook_of(case_document("ams-ii-h-03"))
    files["other-steam"] = None, without_values(steam, {"steam/steam_temperature": 300})
    derivation = every_operator()
    summary = [(step.id, step.id) for step in derivation.values() if not step.source]
    files["operators"] = derivation, without_values(derivation_workbook("All", derivation, summary))
    for name, (_, content) in files.items():
        (folder / f"{name}.xlsx").write_bytes(content)
    paths = libreoffice_convert([folder / f"{name}.xlsx" for name in files], "xlsx", folder / "out")
    return {
        path.stem: Recalculated(files[path.stem][0], openpyxl.load_workbook(path, data_only=True))
        for path in paths
    }


def raise_consumption(document):
    group = next(each for each in document["components"] if "SEC_baseline" in each["values"])
    figure, unit = group["values"]["SEC_baseline"].split(maxsplit=1)
    group["values"]["SEC_baseline"] = f"{float(figure) * 1.03!r} {unit}"
    return {f"{group['id']}/SEC_baseline": float(figure) * 1.03}


def close_to(figure):
    return pytest.approx(figure, rel=1e-9, abs=1e-9)


def assert_summary_matches(book, result):
    header, *rows = book.worksheets[0].values
    assert book.sheetnames[0] == "Summary"
    assert [name.split()[0] for name in header] == ["Period", "Vintage", "BE", "PE", "LE", "ER", "Creditable"]
    assert rows == [
        (str(period.period), vintage.year, *(close_to(vintage.figures[name]) for name in FIGURES))
        for period in result.periods
        for vintage in period.vintages
    ]


@pytest.mark.parametrize("name", NAMES)
def test_libreoffice_agrees_with_the_engine_at_every_step(recalculated, name):
    found = recalculated[name]
    assert_summary_matches(found.book, found.result)
    assert [(step_id, cell.value) for step_id, cell in rows_by_id(found.book["Calculation"])] == [
        (step.id, close_to(step.value))
        for period in found.result.periods
        for step in period.derivation.values()
        if not step.source or step.source.kind is SourceKind.CARRIED
    ]


@pytest.mark.parametrize("name", NAMES)
def test_libreoffice_agrees_again_after_an_input_is_changed_in_both(recalculated, name):
    changed = recalculated[f"{name}-changed"]
    assert changed.result.periods[0].figures["ER"] != recalculated[name].result.periods[0].figures["ER"]
    assert_summary_matches(changed.book, changed.result)


def test_a_changed_loss_reaches_the_next_period(recalculated):
    (name,) = (name for name in NAMES if "loss-carried" in name)
    before, after = (
        list(recalculated[each].book["Summary"].values)[-1] for each in (name, f"{name}-changed")
    )
    assert before[5] == after[5]
    assert before[6] != after[6]


def test_every_operator_has_a_formula_that_agrees(recalculated):
    found = recalculated["operators"]
    used = set(re.findall(r"\['(\w+)'", str([step.formula for step in found.result.values()])))
    assert used == OPERATORS.keys() - LOOKUPS.keys()
    rows = list(found.book["Summary"].values)[1:]
    assert [row[2] for row in rows] == [close_to(found.result[row[0]].value) for row in rows]


def test_a_look_up_is_never_used_for_another_state_of_steam(recalculated):
    book = recalculated["other-steam"].book
    assert book["Summary"]["F2"].value == "#N/A"
    assert "IAPWS-IF97" in book["Steam tables"]["A1"].value


def test_calculated_cells_hold_formulas_with_their_values_and_inputs_stand_once():
    document = case_document("ams-ii-h-01")
    content = workbook_of(document)
    assert_summary_matches(opened(content, data_only=True), result_of(document))
    book = opened(content)
    assert {cell.data_type for _, cell in rows_by_id(book["Calculation"])} == {"f"}
    inputs = [step_id for step_id, _ in rows_by_id(book["Inputs"])]
    assert len(inputs) == len(set(inputs))
    assert not any(sheet.protection.sheet or sheet.sheet_state != "visible" for sheet in book)


@pytest.mark.parametrize("name", AWKWARD_NAMES)
def test_names_stay_text(name):
    document = case_document("acm0009-03") | {"name": name}
    document["components"][0]["name"] = name
    book = opened(workbook_of(document))
    for sheet in ("Inputs", "Calculation", "About"):
        assert {cell.data_type for row in book[sheet].iter_rows() for cell in row if cell.value == name} == {
            "s"
        }
