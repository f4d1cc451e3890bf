"""An equation as it is laid out, whatever it is then written in: MathML, a PDF or a word processor."""

from collections.abc import Iterator
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Symbol:
    name: str  # as the engine spells it; see `numbers.split_symbol`
    step_id: str = field(default="", compare=False)


@dataclass(frozen=True)
class Figure:
    number: str
    unit: str = ""
    kind: str = ""  # a `SourceKind`, where it is an input


@dataclass(frozen=True)
class Sign:
    text: str


@dataclass(frozen=True)
class Word:
    """Upright text, such as the name of a function."""

    text: str


@dataclass(frozen=True)
class Row:
    """A line may be broken before any of its signs."""

    items: tuple["Box", ...]


@dataclass(frozen=True)
class Fraction:
    above: "Box"
    below: "Box"


@dataclass(frozen=True)
class Power:
    base: "Box"
    exponent: "Box"


@dataclass(frozen=True)
class Root:
    content: "Box"


@dataclass(frozen=True)
class Brackets:
    content: "Box"
    opening: str = "("
    closing: str = ")"


@dataclass(frozen=True)
class Sum:
    """Σ over terms that all have the form of `content`."""

    content: "Box"


Box = Symbol | Figure | Sign | Word | Row | Fraction | Power | Root | Brackets | Sum


def row(*boxes: Box) -> Row:
    """Rows among the boxes are opened, so that one line has one list of items."""
    return Row(tuple(item for box in boxes for item in (box.items if isinstance(box, Row) else (box,))))


def single_symbols(box: Box) -> Iterator[Symbol]:
    """The symbols that stand for one step each: all but those under a Σ."""
    match box:
        case Symbol(_, step_id) if step_id:
            yield box
        case Row(items):
            yield from (symbol for item in items for symbol in single_symbols(item))
        case Fraction(first, second) | Power(first, second):
            yield from (*single_symbols(first), *single_symbols(second))
        case Root(content) | Brackets(content):
            yield from single_symbols(content)
