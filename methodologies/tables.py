"""The default tables in the database, to and from the engine's `Factors`."""

from collections import defaultdict
from dataclasses import asdict
from functools import lru_cache
from typing import Any

from django.db import connection

from methodologies.engine.factors import FactorRow, Factors
from methodologies.models import ROW_FIELDS, DefaultFactor

# Written out, since every page and every recompute asks, and building it costs more than running it.
_STATE = "SELECT count(*), sum(revision), max(changed_at) FROM methodologies_defaultfactor"


def current_factors() -> Factors:
    """The rows as they stand. It costs one small query while none has changed."""
    with connection.cursor() as cursor:
        cursor.execute(_STATE)
        return _factors_in(cursor.fetchone())


@lru_cache(maxsize=2)
def _factors_in(state: tuple[Any, ...]) -> Factors:
    return Factors(FactorRow(**row) for row in DefaultFactor.objects.values(*ROW_FIELDS))


def install_rows(shipped: Factors, model: Any = DefaultFactor, using: str = "default") -> set[str]:
    """Bring the database up to a release's tables, and give each `table/key` that changed.

    A key that an administrator has touched is left whole as it is. `model` may be a migration's own.
    """
    stored = defaultdict(list)
    for row in model.objects.using(using).all():
        stored[row.table, row.key].append(row)
    changed, stale, fresh = set(), [], []
    for table, key in dict.fromkeys((row.table, row.key) for row in shipped):
        wanted, found = shipped.history(table, key), stored[table, key]
        as_stored = Factors(FactorRow(**{name: getattr(row, name) for name in ROW_FIELDS}) for row in found)
        if list(as_stored) != wanted and not any(row.is_edited for row in found):
            changed.add(f"{table}/{key}")
            stale += [row.pk for row in found]
            fresh += [model(**asdict(row)) for row in wanted]
    model.objects.using(using).filter(pk__in=stale).delete()
    model.objects.using(using).bulk_create(fresh)
    return changed
