import math
import re
from xml.etree import ElementTree

import pytest
from django.template.loader import render_to_string

from methodologies.engine.derivation import Derivation, Step
from methodologies.engine.operators import OPERATORS
from methodologies.engine.quantities import Source, SourceKind
from methodologies.presentation import boxes
from methodologies.presentation.equations import lay_out
from methodologies.presentation.explorer import Explorer, step_url
from methodologies.presentation.mathml import mathml, wrapping_mathml
from tests.cases import NAMES, case_document, result_of


def given(step_id, value, unit="", symbol=None, kind=SourceKind.ENTERED):
    return Step(
        step_id, symbol or step_id, f"Label of {step_id}", value, unit, source=Source(kind, "Its source")
    )


INPUTS = [given("a", 1200, "GJ"), given("b", 56.1, "tCO2/TJ"), given("c", -3), given("T", 15, "degC")]
MONTHS = [given(f"m{n}", n, symbol="FF") for n in range(1, 61)]


def equation(formula, symbol="y"):
    step = Step("y", symbol, "Result", 1.0, "t", formula=formula)
    return lay_out(step, Derivation([*INPUTS, *MONTHS, step]))


def written(box):
    match box:
        case boxes.Row(items):
            return " ".join(map(written, items))
        case boxes.Fraction(above, below):
            return f"({written(above)})/({written(below)})"
        case boxes.Brackets(content, opening, closing):
            return f"{opening}{written(content)}{closing}"
        case boxes.Power(base, exponent):
            return f"{written(base)}**({written(exponent)})"
        case boxes.Sum(content):
            return f"Σ {written(content)}"
    return " ".join("".join(ElementTree.fromstring(mathml(box)).itertext()).split())


@pytest.mark.parametrize(
    ("formula", "symbols", "values"),
    [
        (["convert", ["multiply", "a", "b"], 0.001], "a × b", "1,200 GJ × 56.1 t CO₂/TJ"),
        (["multiply", ["convert", ["add", "a", "c"], 10], 2], "(a + c) × 2", "(1,200 GJ + (−3)) × 2"),
        (["subtract", "a", ["subtract", "a", 1]], "a − (a − 1)", "1,200 GJ − (1,200 GJ − 1)"),
        (["convert", "T", 1.0, 273.15], "T", "15 °C + 273.15"),
        (["power", "c", 2], "c**(2)", "(−3)**(2)"),
        (["add", "m1", "m2", "m3"], "Σ FF", "1 + 2 + 3"),
        (["mean", "m1", "m2", "m3"], "mean (3 values of FF)", "mean (1 , 2 , 3)"),
        (["add", *(step.id for step in MONTHS)], "Σ FF", "1 + 2 + 3 + … + 60"),
        (["divide", ["add", *(step.id for step in MONTHS[:12])], 12], "(Σ FF)/(12)", "(1 + … + 12)/(12)"),
    ],
)
def test_layout(formula, symbols, values):
    laid_out = equation(formula)
    assert (written(laid_out.in_symbols), written(laid_out.with_values)) == (symbols, values)


def test_inputs_that_share_a_symbol_are_told_apart():
    laid_out = equation(["subtract", "m1", ["multiply", "m2", "c"]], symbol="FF")
    assert written(laid_out.in_symbols) == "FF′ − FF″ × c"
    assert laid_out.input_symbols == {"m1": "FF′", "m2": "FF″", "c": "c"}


def test_bare_numbers_give_the_result():
    sixty = ["add", *(["convert", step.id, 0.5] for step in MONTHS)]
    formula = [
        "divide",
        ["subtract", sixty, ["convert", "T", 1.8, -32]],
        ["convert", ["add", "a", "c"], 1e-3],
    ]
    typed = re.sub(
        "[×−,]", lambda sign: {"×": "*", "−": "-", ",": ""}[sign[0]], written(equation(formula).in_numbers)
    )
    assert math.isclose(eval(typed), (915 - (15 * 1.8 - 32)) / 1.197)
    assert equation(["multiply", "a", "b"]).in_numbers is None


@pytest.mark.parametrize("operator", OPERATORS)
def test_every_operator_is_set_with_its_operand(operator):
    others = {"abs": [], "sqrt": [], "floor": [], "if_at_least": [1, 2, 3]}.get(operator, [2])
    operands = [0.1, "a"] if operator == "irr" else ["a", *others]
    laid_out = equation([operator, *operands])
    page = ElementTree.fromstring(f"<p>{wrapping_mathml(laid_out.with_values)}</p>")
    assert "1,200" in [number.text for number in page.iter("mn")]
    assert "_" not in "".join(page.itertext())


def explorer(step_id=None, **fields):
    steps = [
        given("e", 2, kind=SourceKind.ESTIMATE),
        given("d", 3, kind=SourceKind.DEFAULT),
        Step("2015/x#1", "x", "<i>Middle</i>", 6, "t", formula=["multiply", "e", "d"]),
        Step("top", "ER", "Top", 7, "t", formula=["add", "2015/x#1", 1]),
        Step("other", "z", "Other", 3, "t", formula="d"),
    ]
    return Explorer(Derivation(steps), ["top", "other"], "/page/", step_id, **fields)


def test_the_explorer_finds_its_way_down_and_up():
    found = explorer("e")
    assert [entry.step.id for entry in found.trail] == ["top", "2015/x#1", "e"]
    assert [(entry.step.id, entry.depth) for entry in found.outline] == [
        ("top", 0),
        ("2015/x#1", 1),
        ("e", 2),
        ("other", 0),
    ]
    assert found.estimated == {"e", "2015/x#1", "top"}
    assert [entry.step.id for entry in explorer("d").used_in] == ["2015/x#1", "other"]


def test_the_explorer_shows_sources_and_slots_and_escapes_text():
    shown = explorer("2015/x#1", slot=lambda step: f"<tick {step.id}>")
    page = render_to_string("derivation/explorer.html", {"explorer": shown})
    assert "&lt;i&gt;Middle" in page and "<i>" not in page
    assert "&lt;tick e&gt;" in page and "&lt;tick 2015/x#1&gt;" in page
    assert 'class="value-estimate"' in page and 'class="value-default"' in page
    assert step_url("/page/?run=1", "2015/x#1") == "/page/?run=1&step=2015/x%231#derivation"


def test_an_unknown_step_falls_back_to_the_first_root():
    page = render_to_string("derivation/explorer.html", {"explorer": explorer("gone")})
    assert "no such step" in page and "Top" in page


@pytest.mark.parametrize("name", NAMES)
def test_every_step_of_a_worked_case_can_be_set(name):
    derivation = result_of(case_document(name)).periods[0].derivation
    for step in (step for step in derivation.values() if not step.source):
        laid_out = lay_out(step, derivation)
        for box in (laid_out.in_symbols, laid_out.with_values):
            assert "".join(ElementTree.fromstring(f"<p>{wrapping_mathml(box)}</p>").itertext())
        assert list(laid_out.input_symbols) == step.inputs
