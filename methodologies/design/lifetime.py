"""The remaining lifetime of displaced equipment: the earliest date of a range, with its basis."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from methodologies.design.dates import years_after
from methodologies.design.entries import Entries
from methodologies.engine.calendar import ONE_DAY, YEARS
from methodologies.engine.conditions import Is
from methodologies.engine.declarations import Choice, ComponentKind, Form, Parameter
from methodologies.engine.errors import InputError, MissingValue, Place
from methodologies.engine.factors import Factors

BASES = {
    "maker": "The maker's figure for its technical lifetime",
    "expert": "An expert's evaluation",
    "sector": "The typical lifetime in the sector and country",
    "practice": "The company's own record of replacements",
}
_BY_AGE, _BY_DATES = Is("stated_as", "age"), Is("stated_as", "dates")

PARAMETERS = (
    Parameter(
        "basis", "What the estimate rests on", Form.CHOICE, choices=tuple(map(Choice, BASES, BASES.values()))
    ),
    Parameter("evidence", "Evidence", Form.TEXT, help="The manual, survey, report or records, by name."),
    Parameter(
        "stated_as",
        "How it is stated",
        Form.CHOICE,
        default="age",
        choices=(Choice("age", "As years from commissioning"), Choice("dates", "As dates of replacement")),
    ),
    Parameter("commissioned", "Day of commissioning", Form.DATE, when=_BY_AGE),
    Parameter("shortest_years", "Shortest lifetime, in years", positive=True, maximum=100, when=_BY_AGE),
    Parameter("longest_years", "Longest lifetime, in years", maximum=100, required=False, when=_BY_AGE),
    Parameter("earliest", "Earliest last day of service", Form.DATE, when=_BY_DATES),
    Parameter("latest", "Latest last day of service", Form.DATE, required=False, when=_BY_DATES),
    Parameter(
        "phased_out",
        "Last day that regulations allow",
        Form.DATE,
        required=False,
        help="For instance, where its refrigerant is being phased out.",
    ),
)


@dataclass(frozen=True)
class Lifetime:
    last_day: date
    basis: str


def service_end_parameter(kind: ComponentKind) -> Parameter | None:
    return next((parameter for parameter in kind.parameters if parameter.ends_service), None)


def remaining_lifetime(values: Mapping[str, Any]) -> Lifetime:
    entries = Entries.parse(PARAMETERS, values, Factors([]))
    for parameter in entries.answers.unanswered()[:1]:
        raise MissingValue("This is needed to find the date.", Place("", parameter.key))
    if entries.setting("stated_as") == "age":
        keys = [key for key in ("shortest_years", "longest_years") if entries.has(key)]
        days = [_last_day(entries.day("commissioned"), entries.quantity(key).figure()) for key in keys]
    else:
        keys = [key for key in ("earliest", "latest") if entries.has(key)]
        days = [entries.day(key) for key in keys]
    if days[-1] < days[0]:
        raise InputError("The range ends before it starts.", Place("", keys[-1]))
    if days[0].year not in YEARS:
        raise InputError(f"That runs to {days[0].year}. Check the figure.", Place("", keys[0]))
    basis = f"{BASES[entries.setting('basis')]} ({entries.setting('evidence')})"
    working = []
    if entries.setting("stated_as") == "age":
        years = " to ".join(f"{entries.quantity(key).figure():g}" for key in keys)
        working.append(f"{years} years from commissioning on {entries.day('commissioned')}")
    if days[-1] > days[0]:
        working.append(f"the earliest day of the range {days[0]} to {days[-1]}")
    if working:
        basis += f": {', and '.join(working)}"
    if entries.has("phased_out") and entries.day("phased_out") < days[0]:
        return Lifetime(entries.day("phased_out"), f"{basis}; regulations end its service before {days[0]}")
    return Lifetime(days[0], basis)


def _last_day(commissioned: date, years: float) -> date:
    return years_after(commissioned, int(years)) + timedelta(math.floor(years % 1 * 365)) - ONE_DAY
