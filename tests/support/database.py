"""Puts the database back, after a test that commits, as the migrations left it.

Django would empty it instead, which loses the default tables, and which append-only tables refuse.
"""

import sqlite3
from contextlib import closing

import pytest
from django.db import connection
from django.test import TransactionTestCase


class SQLiteSnapshot:
    def __init__(self):
        self.copy = sqlite3.connect(":memory:")
        with self._live() as live:
            live.backup(self.copy)

    def restore(self):
        connection.close()
        with self._live() as live:
            self.copy.backup(live)

    def discard(self):
        self.copy.close()

    def _live(self):
        live = sqlite3.connect(connection.settings_dict["NAME"], timeout=30)
        live.execute("PRAGMA synchronous=OFF")
        return closing(live)


class PostgreSQLSnapshot:
    def __init__(self):
        self.live = connection.settings_dict["NAME"]
        self.copy = f"{self.live}_clean"
        self._execute(f"CREATE DATABASE {self.copy} TEMPLATE {self.live}")

    def restore(self):
        self._execute(
            f"DROP DATABASE {self.live} WITH (FORCE)", f"CREATE DATABASE {self.live} TEMPLATE {self.copy}"
        )

    def discard(self):
        self._execute(
            f"DROP DATABASE {self.copy}",
            # Django cannot drop a database to which a test's thread is still connected.
            f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{self.live}'",
        )

    def _execute(self, *statements):
        connection.close()
        with connection._nodb_cursor() as cursor:
            for statement in statements:
                cursor.execute(statement)


@pytest.fixture(scope="session")
def django_db_setup(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        snapshot = SQLiteSnapshot() if connection.vendor == "sqlite" else PostgreSQLSnapshot()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TransactionTestCase, "_fixture_teardown", lambda self: snapshot.restore())
        yield
    with django_db_blocker.unblock():
        snapshot.discard()
