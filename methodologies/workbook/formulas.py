"""A step's formula in a spreadsheet's notation, using only functions that every spreadsheet has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from methodologies.engine.operators import LOOKUPS, Formula

# Excel takes 255 arguments and 8,192 characters. A list far short of that is already hard to read.
_MOST_ARGUMENTS = 30
_LONGEST_LIST = 1500
_FUNCTIONS = {"abs": "ABS", "sqrt": "SQRT", "round": "ROUND", "floor": "INT"}
_LIST_FUNCTIONS = {"min": "MIN", "max": "MAX", "mean": "AVERAGE", "stdev": "STDEV"}


class Cell(NamedTuple):
    """Rows and columns count from 0."""

    sheet: str
    row: int
    column: int

    def address(self, seen_from: str = "") -> str:
        local = str(xl_rowcol_to_cell(self.row, self.column))
        if self.sheet == seen_from:
            return local
        return f"{self.sheet}!{local}" if self.sheet.isalpha() else f"'{self.sheet}'!{local}"

    def below(self, rows: int = 1) -> "Cell":
        return self._replace(row=self.row + rows)


class _Binding(IntEnum):
    SUM = 1
    PRODUCT = 2
    POWER = 3
    WHOLE = 4


_SIGNS = {
    "add": ("+", _Binding.SUM),
    "subtract": ("-", _Binding.SUM),
    "multiply": ("*", _Binding.PRODUCT),
    "divide": ("/", _Binding.PRODUCT),
}


@dataclass(frozen=True)
class FormulaWriter:
    """Writes the formulas of one sheet.

    `list_out` puts operands in a column of cells and gives the first. `look_up` gives the address at which
    a figure of the steam tables is worked out.
    """

    sheet: str
    cell_of: Callable[[str], Cell]
    list_out: Callable[[Sequence[Formula]], Cell]
    look_up: Callable[[Formula], str]

    def write(self, formula: Formula) -> str:
        return self._expression(formula)[0]

    def _expression(self, formula: Formula) -> tuple[str, _Binding]:
        if isinstance(formula, int | float):
            text = repr(float(formula)).removesuffix(".0").upper()
            return f"({text})" if formula < 0 else text, _Binding.WHOLE
        if isinstance(formula, str):
            return self.cell_of(formula).address(self.sheet), _Binding.WHOLE
        operator, *operands = formula
        if operator == "convert":
            figure, factor, *offset = operands
            scaled = figure if factor == 1 else ["multiply", figure, factor]
            return self._expression(["add", scaled, *offset] if offset else scaled)
        if operator == "power":
            return "^".join(self._operand(each, _Binding.WHOLE) for each in operands), _Binding.POWER
        if operator == "npv":  # a spreadsheet's NPV discounts its first flow too
            rate, first, *later = operands
            rest = f"+NPV({self.write(rate)},{self._list(later)})" if later else ""
            return self.write(first) + rest, _Binding.SUM
        if operator in _SIGNS and (len(operands) <= 2 or self._is_short_sum(operands)):
            sign, binding = _SIGNS[operator]
            later_operands = (self._operand(each, binding + 1) for each in operands[1:])
            return sign.join([self._operand(operands[0], binding), *later_operands]), binding
        return self._call(formula), _Binding.WHOLE

    def _is_short_sum(self, terms: Sequence[Formula]) -> bool:
        return len(terms) <= 6 and len(self._runs(terms)) == len(terms)

    def _operand(self, formula: Formula, least: int) -> str:
        text, binding = self._expression(formula)
        return text if binding >= least else f"({text})"

    def _call(self, formula: Formula) -> str:
        operator, *operands = formula
        if operator in LOOKUPS:
            return self.look_up(formula)
        if operator == "add":
            return f"SUM({self._list(operands)})"
        if operator in _LIST_FUNCTIONS:
            return f"{_LIST_FUNCTIONS[operator]}({self._list(operands)})"
        if operator == "irr":
            guess, *flows = operands
            return f"IRR({self._list(flows, most=1)},{self.write(guess)})"
        if operator == "t_quantile":  # TINV is two-sided
            return f"TINV(2*{self._operand(['subtract', 1, operands[0]], _Binding.WHOLE)},{self.write(operands[1])})"
        arguments = [self.write(operand) for operand in operands]
        if operator == "if_at_least":
            return "IF({}>={},{},{})".format(*arguments)
        return f"{_FUNCTIONS[operator]}({','.join(arguments)})"

    def _list(self, operands: Sequence[Formula], most: int = _MOST_ARGUMENTS) -> str:
        """Arguments, with cells that follow each other as ranges; or else one range of a list made for them."""
        runs = self._runs(operands)
        if len(runs) <= most and sum(map(_size, runs)) * 12 <= _LONGEST_LIST:
            return ",".join(
                self._range(self.cell_of(run[0]), len(run)) if len(run) > 1 else self.write(run[0])
                for run in runs
            )
        return self._range(self.list_out(operands), len(operands))

    def _range(self, first: Cell, count: int) -> str:
        return f"{first.address(self.sheet)}:{first.below(count - 1).address(first.sheet)}"

    def _runs(self, operands: Sequence[Formula]) -> list[list[Formula]]:
        runs: list[list[Formula]] = []
        expected = None
        for operand in operands:
            cell = self.cell_of(operand) if isinstance(operand, str) else None
            if cell is not None and cell == expected:
                runs[-1].append(operand)
            else:
                runs.append([operand])
            expected = cell and cell.below()
        return runs


def _size(run: Sequence[Formula]) -> int:
    """Roughly, how many references and numbers it takes to write a run."""
    first = run[0]
    return sum(_size([operand]) for operand in first[1:]) if isinstance(first, list | tuple) else 1
