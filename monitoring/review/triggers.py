"""A migration operation by which the database refuses some updates of a table."""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_DIFFERS = "IS DISTINCT FROM"
_POSTGRESQL_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_frozen_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = 'this row of ' || TG_TABLE_NAME || ' is frozen';
END $$
"""


def changed(*columns: str) -> str:
    return "(" + " OR ".join(f'OLD."{name}" {_DIFFERS} NEW."{name}"' for name in columns) + ")"


def frozen_when(table: str, condition: str, *, allow_delete: bool = False) -> migrations.RunPython:
    """Makes an UPDATE that meets a condition on OLD and NEW, and DELETE unless allowed, raise IntegrityError.

    SQLite rebuilds a table to alter it and loses its triggers: repeat this after such a migration.
    """
    conditions = {"UPDATE": condition} if allow_delete else {"UPDATE": condition, "DELETE": "1 = 1"}
    triggers = {f"{table}_frozen_{statement.lower()}": statement for statement in conditions}

    def drop(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        on_table = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        for name in triggers:
            editor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")

    def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        drop(apps, editor)
        if editor.connection.vendor == "postgresql":
            editor.execute(_POSTGRESQL_REFUSAL, params=None)
            differs, refuse = _DIFFERS, "EXECUTE FUNCTION refuse_frozen_change()"
        else:
            differs, refuse = "IS NOT", f"BEGIN SELECT RAISE(ABORT, 'this row of {table} is frozen'); END"
        for name, statement in triggers.items():
            when = conditions[statement].replace(_DIFFERS, differs)
            editor.execute(
                f"CREATE TRIGGER {name} BEFORE {statement} ON {table} FOR EACH ROW WHEN ({when}) {refuse}"
            )

    return migrations.RunPython(create, drop)
