"""Laying changes over stored values."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from projects.changes import Change, Conflict

Values = Mapping[str, Any]


def merge(change: Change, stored: Values, changes: Values, expected: Values | None) -> dict[str, Any]:
    """The values after the changes, which are noted for the audit log."""
    wanted = {key: storable(value) for key, value in changes.items()}
    different = {key: value for key, value in wanted.items() if value != stored.get(key)}
    if expected is not None and (keys := [k for k in different if stored.get(k) != expected.get(k)]):
        raise Conflict(f"Someone else has just changed {', '.join(keys)}. Look at it, then save again.")
    if not different:
        change.void()
    change.before, change.after = {key: stored.get(key) for key in different}, different
    return {key: value for key, value in {**stored, **different}.items() if value is not None}


def storable(value: Any) -> Any:
    """As JSON holds it: dates and keys become text."""
    if isinstance(value, Mapping):
        return {str(key): storable(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [storable(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value
