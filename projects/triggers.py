"""A migration operation by which the database itself refuses to change a table's rows."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_POSTGRESQL_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';
END $$
"""


def append_only(table: str, *, allow_delete: bool = False) -> migrations.RunPython:
    """Makes UPDATE, and DELETE unless allowed, raise IntegrityError.

    SQLite rebuilds a table to alter it and loses its triggers: repeat this after such a migration.
    """
    statements = ["UPDATE"] if allow_delete else ["UPDATE", "DELETE"]
    triggers = {f"{table}_no_{statement.lower()}": statement for statement in statements}

    def drop(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        on_table = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        for name in triggers:
            editor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")

    def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        drop(apps, editor)
        if editor.connection.vendor == "postgresql":
            editor.execute(_POSTGRESQL_REFUSAL, params=None)
            refuse = "EXECUTE FUNCTION refuse_change()"
        else:
            refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        for name, statement in triggers.items():
            editor.execute(f"CREATE TRIGGER {name} BEFORE {statement} ON {table} FOR EACH ROW {refuse}")

    return migrations.RunPython(create, drop)
