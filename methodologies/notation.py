"""Numbers as people write them: `1,234.5`, `1.234,5`, `1 234,5`, `12,34,567` or `1.2E+3`.

Forms, pasted grids and meter files share these rules. The patterns are valid in both `re` and polars.
"""

import math
import re
from collections.abc import Sequence
from enum import StrEnum

from methodologies.engine.errors import InputError, quoted

HOLES = frozenset(
    {"", "-", "--", "---", "–", "—", ".", "..", "...", "…", "?", "*", "***", "x", "n/a", "n/e", "n/d", "na"}
    | {"n.a.", "n.a", "n.d.", "nd", "k.a.", "nan", "null", "none", "no data", "nodata", "no value", "missing"}
    | {"not available", "bad", "error", "#n/a", "#nv", "#value!", "#div/0!", "#ref!", "#num!", "#name?"}
)
SPACERS = " \u00a0\u202f\u2009'’"
# One mark before exactly three digits: a decimal mark to some, a thousands mark to others.
DOUBTFUL = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
_LONGEST = 400


class DecimalMark(StrEnum):
    POINT = "point"
    COMMA = "comma"

    @property
    def sign(self) -> str:
        return "." if self is DecimalMark.POINT else ","

    @property
    def grouping(self) -> str:
        """The characters that may part groups of digits in this style."""
        return ("," if self is DecimalMark.POINT else ".") + SPACERS

    @property
    def pattern(self) -> str:
        mark, forms = f"[{self.sign}]", ["[0-9]+"]
        # One kind of gap to a number, so that 1 204,125 can only have decimals.
        for gap in (f"[{self.grouping[0]}]", f"[{SPACERS}]"):
            forms.append(f"[1-9][0-9]{{0,2}}(?:{gap}[0-9]{{3}})+")
            forms.append(f"[1-9][0-9]?(?:{gap}[0-9]{{2}})+{gap}[0-9]{{3}}")  # lakhs and crores
        whole = f"(?:{'|'.join(forms)})"
        return f"^[+−-]?(?:{whole}(?:{mark}[0-9]*)?|{mark}[0-9]+)(?:[eE][+-]?[0-9]+)?$"


_PATTERNS = {mark: re.compile(mark.pattern) for mark in DecimalMark}
_PLAIN = re.compile(r"[0-9]{1,30}(?:\.[0-9]{1,30})?")  # most cells of a file, told apart quickly
_QUANTITY = re.compile(
    rf"([+−-]?[.,]?[0-9](?:[0-9.,]|[{SPACERS}](?=[0-9]{{3}}\b))*(?:[eE][+-]?[0-9]+)?)(.*)", re.S
)


def is_hole(text: str) -> bool:
    """Whether a cell says that there is no value, which is never the same as zero."""
    return text.strip().lower() in HOLES


def is_number(text: str) -> bool:
    return bool(_PLAIN.fullmatch(text) or _meanings(text.strip()))


def split_quantity(text: str) -> tuple[str, str]:
    """`1.234,5 GJ/t` as its number and its unit. Text that starts with no number comes back whole."""
    parts = _QUANTITY.fullmatch(text.strip())
    return (parts[1], parts[2].strip()) if parts else (text.strip(), "")


def read_number(text: str, decimal: DecimalMark | None = None) -> float | None:
    """One typed number, or None for a hole. Raises InputError where it is no number or could be two."""
    (number,) = read_numbers([text], decimal)
    if isinstance(number, InputError):
        raise number
    return number


def read_numbers(cells: Sequence[str], decimal: DecimalMark | None = None) -> list[float | InputError | None]:
    """A typed or pasted column: for each cell its number, None for a hole, or what is wrong with it.

    The column as a whole decides what a doubtful cell such as `1,234` means.
    """
    texts = [cell.strip() for cell in cells]
    meanings = [_meanings(text) for text in texts]
    decimal = decimal or _mark_of_column(texts, meanings)
    return [_choose(text, found, decimal) for text, found in zip(texts, meanings, strict=True)]


def _meanings(text: str) -> dict[DecimalMark, float]:
    found = {}
    for mark, pattern in _PATTERNS.items():
        if len(text) <= _LONGEST and pattern.fullmatch(text):
            digits = text.translate(dict.fromkeys(map(ord, mark.grouping)))
            number = float(digits.replace(",", ".").replace("−", "-"))
            if math.isfinite(number):
                found[mark] = number
    return found


def _mark_of_column(texts: list[str], meanings: list[dict[DecimalMark, float]]) -> DecimalMark | None:
    proven = {mark for found in meanings if len(found) == 1 for mark in found}
    if proven:
        return proven.pop() if len(proven) == 1 else None
    # Pages write 35.235, so that must read back. They never write 410.000, and 1.204 beside 980 is suspect.
    suspect = re.compile(r".*,.*|.*\...0|[0-9]{3}")
    return None if any(suspect.fullmatch(text) for text in texts) else DecimalMark.POINT


def _choose(
    text: str, found: dict[DecimalMark, float], decimal: DecimalMark | None
) -> float | InputError | None:
    if not found:
        return (
            None if is_hole(text) else InputError(f"{quoted(text)} is not a number. Write one like 1234.5.")
        )
    small, large = min(found.values(), key=abs), max(found.values(), key=abs)
    if small == large:
        return small
    if decimal:
        return found[decimal]
    plain = f"{small:.15g}"
    plain += "0" if re.match(DOUBTFUL, plain) else ""
    message = f"{quoted(text)} can be read in two ways. Write {large:.15g} or {plain}, whichever you mean."
    return InputError(message, code="number-style")
