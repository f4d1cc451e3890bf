"""A step of a derivation as lines of mathematics that fit a page."""

from collections.abc import Iterator, Mapping

from methodologies.engine.derivation import Step
from methodologies.presentation import boxes
from methodologies.presentation.boxes import Box, Sign, Word, row
from methodologies.presentation.equations import lay_out
from methodologies.presentation.numbers import format_chemistry, split_symbol
from monitoring.reports.documents.model import Equation

_LINE = 68  # in characters, roughly. LibreOffice sets equations at 12 points, whatever the style
_EQUALS, _COMMA = Sign("="), Sign(",")


def equation_of(step: Step, steps: Mapping[str, Step], owner: str = "") -> Equation:
    """In symbols, then with its values, then the result. `owner` is the name of the step's component."""
    laid_out = lay_out(step, steps)
    lines = _broken(row(laid_out.symbol, _EQUALS, laid_out.in_symbols))
    is_trivial = isinstance(laid_out.with_values, boxes.Figure)
    if not (is_trivial and isinstance(laid_out.in_symbols, boxes.Figure)):
        values = [] if is_trivial else [_EQUALS, laid_out.with_values]
        ending = row(*values, _EQUALS, laid_out.result)
        lines = _broken(row(*lines, ending)) if is_trivial and len(lines) == 1 else lines + _broken(ending)
    label = format_chemistry(step.label)
    return Equation(f"{owner}: {label}" if owner else label, step.cite, lines)


def _broken(whole: boxes.Row) -> list[Box]:
    terms: list[list[Box]] = []
    for item in _opened(whole):
        if not terms or terms[-1][-1] == _COMMA or (isinstance(item, Sign) and item != _COMMA):
            terms.append([])
        terms[-1].append(item)
    lines: list[list[Box]] = []
    for term in terms:
        if not lines or _width(row(*lines[-1], *term)) > _LINE:
            lines.append([])
        lines[-1] += term
    return [row(*line) for line in lines]


def _opened(box: Box) -> Iterator[Box]:
    """Brackets too wide for a line become plain ones, between which it can break."""
    if isinstance(box, boxes.Row):
        yield from (part for item in box.items for part in _opened(item))
    elif isinstance(box, boxes.Brackets) and _width(box) > _LINE * 0.75:
        yield from (Word(box.opening), *_opened(box.content), Word(box.closing))
    else:
        yield box


def _width(box: Box) -> float:
    match box:
        case boxes.Symbol(name):
            base, subscript = split_symbol(name)
            return 1.4 * len(base) + 0.75 * len(subscript)
        case boxes.Figure(number, unit):
            return len(number) + 1.2 * len(unit) + 1
        case Sign(text) | Word(text):
            return len(text) + 1.5
        case boxes.Row(items):
            return sum(map(_width, items))
        case boxes.Fraction(above, below):
            return max(_width(above), _width(below)) + 1
        case boxes.Power(base, exponent):
            return _width(base) + 0.75 * _width(exponent)
        case boxes.Root(content) | boxes.Brackets(content) | boxes.Sum(content):
            return _width(content) + 2.5
