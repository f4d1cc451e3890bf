"""The tests that look at other plants: common practice, and debundling."""

from dataclasses import dataclass
from datetime import date

from methodologies.design.dates import years_after
from methodologies.design.entries import Entries
from methodologies.engine.errors import InputError, Place
from methodologies.engine.quantities import Quantity, Source, SourceKind, given, literal, step, total

CAPACITY_RANGE = 0.5
COMMON_ABOVE_SHARE = 0.2
COMMON_ABOVE_COUNT = 3
NEAR_KM = 1
RECENT_YEARS = 2


@dataclass(frozen=True)
class Outcome:
    is_passed: bool
    reason: str
    figures: tuple[Quantity, ...] = ()


def common_practice(entries: Entries) -> Outcome:
    if not entries.setting("similar_found"):
        return Outcome(
            True, f"No similar plant was found ({entries.setting('survey')}), so it is not common practice."
        )
    own, counted = entries.quantity("own_capacity"), []
    for plant in entries.rows("similar_plants"):
        capacity = plant.quantity("capacity")
        if not capacity.unit.is_like(own.unit):
            message = (
                f"Give the capacity of {plant.setting('name')} in a unit like the project's, {own.unit}."
            )
            raise InputError(message, Place("", "similar_plants"))
        is_outside = capacity.exceeds(own * (1 + CAPACITY_RANGE)) or (own * (1 - CAPACITY_RANGE)).exceeds(
            capacity
        )
        if not is_outside and not plant.setting("cdm"):
            counted.append(plant)
    if not counted:
        return Outcome(
            True, "No plant outside the CDM is within 50 % of its capacity, so it is not common practice."
        )
    different = [plant for plant in counted if plant.setting("different")]
    n_all = _count("N_all", "Similar plants outside the CDM, within 50 % of the capacity", counted)
    n_diff = _count("N_diff", "Those that use a different technology", different)
    share = step("F", "Share that uses the same technology", 1 - n_diff / n_all, "", "TOOL24")
    alike = step("N_same", "Plants that use the same technology", n_all - n_diff, "", "TOOL24")
    is_common = share.exceeds(COMMON_ABOVE_SHARE) and alike.exceeds(COMMON_ABOVE_COUNT)
    reason = (
        f"Similar plants outside the CDM: {len(counted)}. With the same technology: {alike}, a share of "
        f"{share.value:.2f}. It is {'' if is_common else 'not '}common practice, which takes a share above 0.2 "
        "and more than 3 plants."
    )
    return Outcome(not is_common, reason, (share, alike))


def _count(symbol: str, label: str, plants: list[Entries]) -> Quantity:
    names = "; ".join(plant.setting("name") for plant in plants) or "None"
    return given(symbol, label, len(plants), "", Source(SourceKind.ENTERED, names), symbol)


def debundling(entries: Entries, limit_key: str, day: date) -> Outcome:
    """`limit_key` names a row of the small-scale limits."""
    others = entries.rows("neighbours") if entries.setting("neighbours_found") else []
    near = [other for other in others if _is_part_of_the_same(other, entries.day("registration"))]
    if not near:
        reason = (
            "No project with the same participants and measure, registered within two years, lies within 1 km"
        )
        return Outcome(True, f"{reason}, so it is not a debundled part of a larger one.")
    row = entries.answers.factors.find("small-scale-limit", limit_key, day)
    if row is None:
        raise InputError(
            f"The table of small-scale limits has no row {limit_key} for {day}. Ask an administrator."
        )
    source = Source(SourceKind.DEFAULT, row.source, refs=(row.ref,))
    limit = given("Limit", row.name, row.value, row.unit, source, f"default/{row.ref}/value")
    sizes = [entries.quantity("own_size"), *(other.quantity("size") for other in near)]
    together = total("Size_total", "Size of the projects together", sizes, row.unit, "Debundling test")
    is_over = together.exceeds(limit)
    reason = (
        f"With {'; '.join(other.setting('name') for other in near)}, which has the same participants and measure "
        f"and is near in time and place, it comes to {together} a year against the limit of {limit}. "
        + (
            "It is a debundled part of a larger project."
            if is_over
            else "Together they are still small-scale."
        )
    )
    return Outcome(not is_over, reason, (together, limit))


def _is_part_of_the_same(other: Entries, registration: date) -> bool:
    earlier, later = sorted((other.day("registered"), registration))
    return bool(
        other.setting("same_participants")
        and other.setting("same_measure")
        and later <= years_after(earlier, RECENT_YEARS)
        and not other.quantity("distance").exceeds(literal(NEAR_KM, "km"))
    )
