"""The unit that a header states: `Gas (m³/h)`, `[kWh]`, `Usage_kWh`, `Steam in t/h`."""

import re
from dataclasses import replace
from functools import lru_cache

from methodologies.engine.errors import InputError
from methodologies.engine.units import Unit, find_unit, parse_unit
from monitoring.meterfiles.words import words_of

_BRACKETS = re.compile(r"\(([^()]*(?:\([^()]*\)[^()]*)*)\)|\[([^\[\]]*)\]|\{([^{}]*)\}")
_FULL_WIDTH = str.maketrans("（）［］", "()[]")
_WORD = re.compile(r"[^\s_,;:()\[\]]+")
# A factor outside the unit would be lost, so its presence means that the header's unit cannot be trusted.
_FACTOR = re.compile(
    r"(?i)(?<![a-z])(?:thousands?|millions?|billions?|lakhs?|lacs?|crores?|hundreds?|tsd|mio|mrd|mill?|mln|mn)(?![a-z])"
    r"|(?<![a-z])[x×*]\s?(?:10|0[.,]0*1)|(?<![\d.])1?[,.]?000s?(?!\d)|10\s?(?:\^|[³⁶])"
)
_PER = {"h": "h", "hr": "h", "hour": "h", "d": "d", "day": "d", "min": "min", "s": "s", "sec": "s"}
_SHORTHANDS = {"m3h": "m3/h", "nm3h": "Nm3/h", "sm3h": "Sm3/h", "tph": "t/h", "tpd": "t/d", "kgh": "kg/h"}
_SHORTHANDS |= {
    "lph": "L/h",
    "lpm": "L/min",
    "cmh": "m3/h",
    "scmh": "scm/h",
    "scmd": "scm/d",
    "scfh": "scf/h",
}
# Outside brackets, words such as meter, day, year and trip are not units.
_MEASURED = {"energy", "mass", "volume", "temperature", "pressure"}
_ORDINARY_WORDS = {"bar", "cal", "cf", "pa", "rt", "tr", "ata", "atm", "toe", "pound", "pounds"}


@lru_cache(maxsize=4096)
def is_unit_label(text: str) -> bool:
    """Whether a cell holds a unit and nothing else, even one that is refused as ambiguous."""
    try:
        return unit_in_cell(text) is not None
    except InputError:
        return True


def unit_in_cell(text: str) -> Unit | None:
    """Raises InputError for `ton` and `gal`, which are units but not definite ones."""
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    text = re.sub(r"(?i)^in\s+", "", text)
    text = re.sub(r"(?i)^(?:['’]?000s?|thousands?|x\s?1000)\s+", "1000 ", text)
    text = re.sub(r"(?i)^(?:millions?|mio\.?)\s+", "1000000 ", text)
    if text in ("", "-", "1") or text.lower() in ("a", "y", "d", "meter", "meters", "day", "month", "year"):
        return None
    try:
        return parse_unit(_SHORTHANDS.get(text.lower(), text))
    except InputError as error:
        if "ambiguous" in error.message:
            raise
        return None


def unit_in_header(header: str) -> Unit | None:
    header = header[:300].translate(_FULL_WIDTH)
    for found in reversed(list(_BRACKETS.finditer(header))):
        if unit := unit_in_cell(next(group for group in found.groups() if group is not None)):
            outside = header[: found.start()] + " " + header[found.end() :]
            if _FACTOR.search(outside):
                return None
            return _marked_gross(_per(unit, _WORD.findall(header[found.end() :])), outside)
    if _FACTOR.search(header):
        return None
    unit = _unit_among_words(header)
    return _marked_gross(unit, header) if unit else None


def without_unit(header: str) -> str:
    """`Gas` for `Gas (m³)`."""
    return _BRACKETS.sub(lambda found: "" if is_unit_label(found[0][1:-1]) else found[0], header[:300])


def _unit_among_words(header: str) -> Unit | None:
    spaced = re.sub(r"\s*/\s*", "/", header)
    found = _WORD.findall(re.sub(r"(?<=[a-z]{3})[-.](?=[A-Za-z])", " ", spaced))
    units = []
    for position, word in enumerate(found):
        is_marked = (
            len(found) == 1 or found[position - 1].lower() in ("in", "en") or header.endswith(f"_{word}")
        )
        is_doubtful = len(word) == 1 and word != "%" or word.lower() in _ORDINARY_WORDS
        if is_doubtful and not (is_marked and word in ("t", "L", "l", "W", "bar", "Pa", "TR", "RT")):
            continue
        if position and found[position - 1].lower() == "per":
            continue
        # `Energy/kWh` is how physicists label an axis.
        unit = unit_in_cell(word) or (unit_in_cell(word.partition("/")[2]) if _is_quantity(word) else None)
        if unit and (
            {name for name, _ in unit.dimension} & _MEASURED or word.lower() in ("km", "%", "miles")
        ):
            units.append(_per(unit, found[position + 1 :]))
    return units[0] if len(set(units)) == 1 else None


def _is_quantity(word: str) -> bool:
    return word.partition("/")[0].lower() in ("energy", "power", "volume", "mass", "energie", "leistung")


def _per(unit: Unit, following: list[str]) -> Unit | None:
    """The unit with what the next words add to it: `m3 per hour`, `m3_h`, `kW h`, `GJ per t`."""
    said_per = bool(following) and following[0].lower() in ("per", "/", "pro", "par")
    word = "".join(following[said_per : said_per + 1])
    if said_per or word.startswith("/"):
        if word.lower() in ("interval", "period", "month", "year", "delivery", "session", "reading", "half"):
            return unit
        return find_unit(f"{unit}/{word.lstrip('/')}")
    if word.lower() in ("h", "hr", "hour", "hours") and unit.is_rate:
        return find_unit(f"{unit}h")
    if len(following) == 1 and word.lower() in _PER and word not in ("D", "S", "H") and not unit.is_rate:
        return find_unit(f"{unit}/{_PER[word.lower()]}") if word in ("h", "hr", "s", "d") else unit
    if (
        len(following) == 1
        and (below := find_unit(word))
        and {name for name, _ in below.dimension} <= _MEASURED
    ):
        return find_unit(f"{unit}/{word}") if len(word) > 1 or word == "t" else unit
    return unit


def _marked_gross(unit: Unit | None, rest: str) -> Unit | None:
    said = words_of(rest)
    is_gross = said & {"gcv", "hhv", "brennwert", "pcs"} or (
        said & {"gross", "higher"} and said & {"calorific", "heating", "cv"}
    )
    if unit and is_gross and not unit.gross and ("energy", 1) in unit.dimension:
        return find_unit(f"{unit} gross") or replace(unit, gross=True)
    return unit
