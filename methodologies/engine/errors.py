"""Refusals: each names the place of the fault and its cure."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True, slots=True)
class Place:
    """A value of the project (`component` is empty) or of one of its components."""

    component: str = ""
    key: str = ""

    def __str__(self) -> str:
        owner = f"component {self.component}" if self.component else "values"
        return f"{owner}, {self.key}" if self.key else owner


class InputError(ValueError):
    """Input that is refused. `message` gives the cause and the cure; `str()` puts the place first."""

    def __init__(
        self, message: str, place: Place | str | None = None, *, code: str = "invalid-value"
    ) -> None:
        super().__init__(f"{place}: {message}" if place else message)
        self.message = message
        self.place = place
        self.code = code


class MissingValue(InputError):
    """A value that an equation needs is absent."""

    def __init__(self, message: str, place: Place | str | None = None) -> None:
        super().__init__(message, place, code="missing-value")


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return repr(text if len(text) <= limit else text[: limit - 1] + "…")


def suggestion(wrong: object, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to a wrong one, or else lists them."""
    by_lower_case = {name.lower(): name for name in known}
    text = str(wrong).lower()[:80]
    nearest = get_close_matches(text, by_lower_case, n=1, cutoff=0.6)
    nearest = nearest or [name for name in by_lower_case if len(text) > 2 and text in name]
    if nearest:
        return f"Did you mean {by_lower_case[nearest[0]]}?"
    names = list(by_lower_case.values())
    if not names:
        return "There is none to choose from."
    return f"Use one of: {', '.join(names[:25])}{', …' if len(names) > 25 else '.'}"
