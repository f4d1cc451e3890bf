"""Equations in Office's own notation, so that a word processor can edit them."""

from typing import Any

from docx.oxml.ns import qn
from docx.oxml.parser import OxmlElement

from methodologies.presentation import boxes
from methodologies.presentation.numbers import split_symbol
from monitoring.reports.documents.model import writable


def display_equation(box: boxes.Box) -> Any:
    """To be appended to a paragraph."""
    at_left = _element("oMathParaPr", _setting("jc", "left"))
    return _element("oMathPara", at_left, _element("oMath", *_written(box)))


def _element(name: str, *children: Any) -> Any:
    element = OxmlElement(f"m:{name}")
    element.extend(children)
    return element


def _setting(name: str, value: str) -> Any:
    return OxmlElement(f"m:{name}", {qn("m:val"): value})


def _run(text: str) -> Any:
    """Marked as normal text, which stays upright and is never read as an operator that lacks an operand."""
    letters = OxmlElement("m:t", {qn("xml:space"): "preserve"})
    letters.text = writable(text)
    font = OxmlElement("w:rPr")
    font.append(OxmlElement("w:rFonts", {qn("w:ascii"): "Cambria Math", qn("w:hAnsi"): "Cambria Math"}))
    return _element("r", _element("rPr", _element("nor")), font, letters)


def _part(name: str, box: boxes.Box) -> Any:
    return _element(name, *_written(box))


def _written(box: boxes.Box) -> list[Any]:
    match box:
        case boxes.Symbol(name):
            base, subscript = split_symbol(name)
            if not subscript:
                return [_run(base)]
            return [_element("sSub", _element("e", _run(base)), _element("sub", _run(subscript)))]
        case boxes.Figure(number, unit):
            return [_run(f"{number}\u00a0{unit}" if unit else number)]
        case boxes.Sign(text):
            return [_run(", " if text == "," else f" {text} ")]
        case boxes.Word(text):
            return [_run(text)]
        case boxes.Row(items):
            return [element for item in items for element in _written(item)]
        case boxes.Fraction(above, below):
            return [_element("f", _part("num", above), _part("den", below))]
        case boxes.Power(lower, exponent):
            return [_element("sSup", _part("e", lower), _part("sup", exponent))]
        case boxes.Root(content):
            square = _element("radPr", _setting("degHide", "1"))
            return [_element("rad", square, _element("deg"), _part("e", content))]
        case boxes.Brackets(content, opening, closing):
            ends = _element("dPr", _setting("begChr", opening), _setting("endChr", closing))
            return [_element("d", ends, _part("e", content))]
        case boxes.Sum(content):
            sign = _element(
                "naryPr", _setting("chr", "∑"), _setting("subHide", "1"), _setting("supHide", "1")
            )
            return [_element("nary", sign, _element("sub"), _element("sup"), _part("e", content))]
