"""Numbers, units and symbols as people read them."""

import math
import re

from methodologies.presentation.markup import Markup, element, joined

MINUS = "\u2212"
NO_BREAK_SPACE = "\u00a0"
MISSING = "\u2014"

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_GAS = r"CO2(?:eq|e)?|CH4|N2O"
_UNIT_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\s*/\s*", "/"),
        (rf"\b(k?t|[kMG]?g|Mt|lb)_?({_GAS}|N|C)\b", r"\1 \2"),
        (r"\bkg_cm2", "kg/cm2"),
        (r"\bdeg([CF])\b", r"°\1"),
        (r"\bpercent\b", "%"),
        (r"\b(10+)(?=[a-z])", r"\1 "),
        (r"\*", "·"),
        (r"[_ ]+", NO_BREAK_SPACE),
    )
]
_POWER = re.compile(r"(?:(?<=m)|(?<=ft))\^?([23])(?!\d)|\^(-?\d+)")


def format_number(value: float | None, places: int | None = None, *, digits: int = 6) -> str:
    """With separators, to `places` decimals or else to `digits` significant ones. Whole digits all stay."""
    if value is None or math.isnan(value):
        return MISSING
    size = abs(value)
    if math.isinf(value):
        text = "∞"
    elif size >= 1e15 or (places is None and 0 < size < 1e-6):
        mantissa, exponent = f"{size:.{digits - 1}e}".split("e")
        power = str(int(exponent)).translate(_SUPERSCRIPTS)
        text = f"{_trimmed(mantissa)} × 10{power}".replace(" ", NO_BREAK_SPACE)
    elif places is None:
        whole_digits = math.floor(math.log10(size)) + 1 if size else 1
        text = _trimmed(f"{size:,.{max(digits - whole_digits, 0)}f}")
    else:
        text = f"{size:,.{places}f}"
    return MINUS + text if value < 0 and text.strip("0.,") else text


def _trimmed(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_chemistry(text: str) -> str:
    """Prose with CO₂, CH₄ and N₂O in place of CO2, CH4 and N2O."""
    text = re.sub(rf"\b(t|kg)({_GAS})\b", rf"\1{NO_BREAK_SPACE}\2", text)
    return re.sub(rf"\b(?:{_GAS})\b", lambda gas: gas[0].translate(_SUBSCRIPTS), text)


def format_unit(unit: object) -> str:
    """`tCO2e/Nm3` as t CO₂e/Nm³."""
    text = str(unit).strip()
    for pattern, replacement in _UNIT_REWRITES:
        text = pattern.sub(replacement, text)
    text = _POWER.sub(lambda power: (power[1] or power[2]).translate(_SUPERSCRIPTS), text)
    return "" if text in ("-", "1") else format_chemistry(text)


def format_quantity(value: float | None, unit: object, places: int | None = None) -> str:
    """A number with its unit, never broken across lines."""
    shown = format_number(value, places)
    return f"{shown}{NO_BREAK_SPACE}{format_unit(unit)}".strip() if shown != MISSING else shown


def split_symbol(symbol: str) -> tuple[str, str]:
    """The letters on the line, and the subscript: all that follows the first underscore."""
    base, _, subscript = symbol.partition("_")
    return base, format_chemistry(subscript.replace("_", ","))


def symbol_html(symbol: str) -> Markup:
    base, subscript = split_symbol(symbol)
    return element("span", joined(base, element("sub", subscript) if subscript else ""), class_="symbol")
