"""Migration operations by which the database itself refuses changes, with an IntegrityError.

SQLite rebuilds a table to alter it and loses its triggers: repeat the operation after such a migration.
"""

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

_ALWAYS = "1 = 1"
_DIFFERS = "IS DISTINCT FROM"
_POSTGRESQL_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE integrity_constraint_violation USING MESSAGE = TG_ARGV[0];
END $$
"""


def append_only(table: str, *, allow_delete: bool = False) -> migrations.RunPython:
    """Refuses every UPDATE, and DELETE unless allowed."""
    return _refusing(table, _ALWAYS, f"{table} is append-only", allow_delete)


def frozen_when(table: str, condition: str, *, allow_delete: bool = False) -> migrations.RunPython:
    """Refuses an UPDATE that meets a condition on OLD and NEW, and DELETE unless allowed."""
    return _refusing(table, condition, f"this row of {table} is frozen", allow_delete)


def changed(*columns: str) -> str:
    return "(" + " OR ".join(f'OLD."{name}" {_DIFFERS} NEW."{name}"' for name in columns) + ")"


def _refusing(table: str, condition: str, message: str, allow_delete: bool) -> migrations.RunPython:
    conditions = {"UPDATE": condition} if allow_delete else {"UPDATE": condition, "DELETE": _ALWAYS}
    triggers = {f"{table}_no_{statement.lower()}": statement for statement in conditions}

    def drop(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        on_table = f" ON {table}" if editor.connection.vendor == "postgresql" else ""
        for name in triggers:
            editor.execute(f"DROP TRIGGER IF EXISTS {name}{on_table}")

    def create(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        drop(apps, editor)
        if editor.connection.vendor == "postgresql":
            editor.execute(_POSTGRESQL_REFUSAL, params=None)
            differs, refuse = _DIFFERS, f"EXECUTE FUNCTION refuse_change('{message}')"
        else:
            differs, refuse = "IS NOT", f"BEGIN SELECT RAISE(ABORT, '{message}'); END"
        for name, statement in triggers.items():
            when = conditions[statement].replace(_DIFFERS, differs)
            editor.execute(
                f"CREATE TRIGGER {name} BEFORE {statement} ON {table} FOR EACH ROW WHEN ({when}) {refuse}"
            )

    return migrations.RunPython(create, drop)
