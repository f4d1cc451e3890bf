"""Symbols and equations on one line, with true subscripts, for a cell."""

from collections.abc import Iterator
from typing import NamedTuple

from methodologies.presentation import boxes
from methodologies.presentation.numbers import split_symbol


class Piece(NamedTuple):
    text: str
    is_subscript: bool = False


def on_one_line(box: boxes.Box) -> Iterator[Piece]:
    match box:
        case boxes.Symbol(name):
            base, subscript = split_symbol(name)
            yield from (Piece(base), Piece(subscript, is_subscript=True))
        case boxes.Figure(number, unit):
            yield Piece(f"{number} {unit}".strip())
        case boxes.Sign(text):
            yield Piece(", " if text == "," else f" {text} ")
        case boxes.Word(text):
            yield Piece(text)
        case boxes.Row(items):
            yield from (piece for item in items for piece in on_one_line(item))
        case boxes.Fraction(above, below):
            yield from (*_as_one(above), Piece(" / "), *_as_one(below))
        case boxes.Power(base, exponent):
            yield from (*on_one_line(base), Piece("^"), *_as_one(exponent))
        case boxes.Root(content):
            yield from (Piece("√"), *_as_one(content))
        case boxes.Brackets(content, opening, closing):
            yield from (Piece(opening), *on_one_line(content), Piece(closing))
        case boxes.Sum(content):
            yield from (Piece("Σ "), *on_one_line(content))


def _as_one(box: boxes.Box) -> Iterator[Piece]:
    return on_one_line(boxes.Brackets(box) if isinstance(box, boxes.Row | boxes.Fraction) else box)
