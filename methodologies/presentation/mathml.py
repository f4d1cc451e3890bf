"""Equations as MathML."""

from collections.abc import Iterator

from methodologies.presentation.boxes import (
    Box,
    Brackets,
    Figure,
    Fraction,
    Power,
    Root,
    Row,
    Sign,
    Sum,
    Symbol,
    Word,
)
from methodologies.presentation.markup import Markup, element, joined
from methodologies.presentation.numbers import split_symbol


def mathml(box: Box) -> Markup:
    """One `<math>` element."""
    return element("math", _written(box), displaystyle="true")


def wrapping_mathml(box: Box) -> Markup:
    """A `<math>` element for each term, as browsers break no line inside one."""
    pieces: list[list[Markup]] = [[]]
    for item in _opened(box):
        is_sign = isinstance(item, Sign)
        if is_sign and item != Sign(",") and pieces[-1]:
            pieces.append([])
        pieces[-1].append(item if isinstance(item, Markup) else _written(item))
        if item == Sign(","):
            pieces.append([])
    return joined(*(element("math", *piece, displaystyle="true") for piece in pieces if piece))


def _opened(box: Box) -> Iterator[Box | Markup]:
    if isinstance(box, Row):
        yield from (part for item in box.items for part in _opened(item))
    elif isinstance(box, Brackets) and not _is_tall(box.content):
        yield _bracket(box.opening, is_tall=False)
        yield from _opened(box.content)
        yield _bracket(box.closing, is_tall=False)
    else:
        yield box


def _is_tall(box: Box) -> bool:
    match box:
        case Row(items):
            return any(map(_is_tall, items))
        case Brackets(content) | Root(content) | Sum(content) | Power(content, _):
            return _is_tall(content)
    return isinstance(box, Fraction)


def _bracket(text: str, *, is_tall: bool) -> Markup:
    return element("mo", text, stretchy=str(is_tall).lower(), lspace="0", rspace="0")


def _written(box: Box) -> Markup:
    match box:
        case Symbol(name):
            base, subscript = split_symbol(name)
            letters = element("mi", base, mathvariant="normal")
            return element("msub", letters, element("mtext", subscript)) if subscript else letters
        case Figure(number, unit, kind):
            parts = [element("mn", number), element("mtext", f"\u202f{unit}", class_="unit") if unit else ""]
            return element("mrow", *parts, class_=f"value-{kind}" if kind else None)
        case Sign(","):  # wide, so that it is not taken for a separator of thousands
            return element("mo", ",", lspace="0.1em", rspace="0.6em")
        case Sign(text):
            return element("mo", text, lspace="0.25em", rspace="0.25em")
        case Word(text):
            return element("mtext", text)
        case Row(items):
            return element("mrow", *map(_written, items))
        case Fraction(above, below):
            return element("mfrac", _written(above), _written(below))
        case Power(base, exponent):
            return element("msup", _written(base), _written(exponent))
        case Root(content):
            return element("msqrt", _written(content))
        case Brackets(content, opening, closing):
            left, right = (_bracket(text, is_tall=_is_tall(content)) for text in (opening, closing))
            return element("mrow", left, _written(content), right)
        case Sum(content):
            return element("mrow", element("mo", "∑", largeop="false", lspace="0"), _written(content))
