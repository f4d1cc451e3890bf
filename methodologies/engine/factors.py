"""Rows of the default tables, each with its unit, source and dates of validity."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, Literal, Self

Column = Literal["value", "lower", "upper"]


@dataclass(frozen=True, slots=True)
class FactorRow:
    """`lower` and `upper` bound the 95 % range. A date of validity that is None is open."""

    table: str
    key: str
    name: str
    value: float
    unit: str
    source: str
    lower: float | None = None
    upper: float | None = None
    valid_from: date | None = None
    valid_to: date | None = None
    confirmed: bool = True
    attributes: Mapping[str, str] = field(default_factory=dict, hash=False)

    @property
    def ref(self) -> str:
        """Names this row among all others, whatever its figures."""
        return f"{self.table}/{self.key}" + (f"@{self.valid_from}" if self.valid_from else "")

    def is_valid_on(self, day: date) -> bool:
        return (self.valid_from or date.min) <= day <= (self.valid_to or date.max)

    def as_json(self) -> dict[str, Any]:
        items = {each.name: getattr(self, each.name) for each in fields(self)}
        dates = {name: str(item) for name, item in items.items() if isinstance(item, date)}
        return items | dates | {"attributes": dict(self.attributes)}

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> Self:
        dates = {
            name: date.fromisoformat(document[name])
            for name in ("valid_from", "valid_to")
            if document.get(name)
        }
        return cls(**{**document, **dates})


class Factors:
    """A fixed set of rows."""

    def __init__(self, rows: Iterable[FactorRow]) -> None:
        self._tables: dict[str, dict[str, list[FactorRow]]] = {}
        for row in sorted(rows, key=lambda row: row.valid_from or date.min):
            self._tables.setdefault(row.table, {}).setdefault(row.key, []).append(row)

    def __iter__(self) -> Iterator[FactorRow]:
        return (row for table in self._tables.values() for rows in table.values() for row in rows)

    def history(self, table: str, key: str) -> list[FactorRow]:
        """Every row of one key, earliest first."""
        return self._tables.get(table, {}).get(key, [])

    def find(self, table: str, key: str, day: date) -> FactorRow | None:
        return next((row for row in self.history(table, key) if row.is_valid_on(day)), None)

    def latest(self, table: str) -> dict[str, FactorRow]:
        """The newest row of each key of a table."""
        return {key: rows[-1] for key, rows in self._tables.get(table, {}).items()}
