"""Thousands of rows at once. To and from PostgreSQL they go in binary, where Django would spell them out."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.db import connection, models

Row = dict[str, Any]  # by column

_MOST_IN_ONE_STATEMENT = 500
_MOST_IN_ONE_QUERY = 5000


def insert_rows(model: type[models.Model], rows: Sequence[Row], *, ignore_conflicts: bool = False) -> None:
    """Each row gives the same columns, and every one that has no default in the database."""
    if connection.vendor != "postgresql":
        made = (model(**row) for row in rows)
        model._default_manager.bulk_create(made, _MOST_IN_ONE_STATEMENT, ignore_conflicts)
        return
    types = {field.column: field.db_type(connection) for field in model._meta.concrete_fields}
    for first in range(0, len(rows), _MOST_IN_ONE_STATEMENT):
        part = rows[first : first + _MOST_IN_ONE_STATEMENT]
        names = list(part[0])
        # A cast to varchar(n) would cut a long text short, where the column refuses it.
        arrays = (
            f"%{'b' if types[name] == 'bytea' else 't'}::{str(types[name]).partition('(')[0]}[]"
            for name in names
        )
        _execute(
            f"INSERT INTO {model._meta.db_table} ({', '.join(map(connection.ops.quote_name, names))}) "
            f"SELECT * FROM unnest({', '.join(arrays)}){' ON CONFLICT DO NOTHING' * ignore_conflicts}",
            [[row[name] for row in part] for name in names],
        )


def select_bytes(model: type[models.Model], column: str, keys: Sequence[str]) -> Iterator[tuple[str, bytes]]:
    """A binary column of the rows that have these primary keys, each after its key."""
    table, key = model._meta.db_table, model._meta.pk.column
    for first in range(0, len(keys), _MOST_IN_ONE_QUERY):
        part = keys[first : first + _MOST_IN_ONE_QUERY]
        if connection.vendor == "postgresql":
            yield from _execute(f"SELECT {key}, {column} FROM {table} WHERE {key} = ANY(%t)", [list(part)])
        else:
            yield from model._default_manager.filter(pk__in=part).values_list("pk", column)


def _execute(statement: str, values: list[list[Any]]) -> list[Any]:
    from psycopg import Cursor

    connection.ensure_connection()
    connection.validate_no_broken_transaction()
    with connection.wrap_database_errors, Cursor(connection.connection) as cursor:
        cursor.execute(statement, values, binary=True)
        return cursor.fetchall() if cursor.description else []
