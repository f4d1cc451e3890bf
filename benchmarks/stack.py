"""The production stack on loopback, with a PostgreSQL and a Redis of its own.

This process joins it as a client.
"""

import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import django
import psycopg
import redis
import requests

from benchmarks.measuring import wait_for
from tests.support.postgresql import start_postgresql
from tests.support.tools import free_port, is_listening

_CDMPORTAL = (sys.executable, "-m", "cdmportal")


@dataclass(frozen=True)
class Stack:
    url: str
    database_url: str
    log: Path

    @contextmanager
    def workers(self, count: int) -> Iterator[None]:
        with ExitStack() as running:
            for _ in range(count):
                running.enter_context(_running([*_CDMPORTAL, "worker"], self.log))
            broker = redis.Redis.from_url(os.environ["REDIS_URL"])
            wait_for(lambda: sum(each["cmd"] == "brpop" for each in broker.client_list()) >= count, 0.2, 120)
            yield

    def session(self) -> requests.Session:
        session = requests.Session()
        session.trust_env = False  # no proxy between here and loopback
        return session


@contextmanager
def _running(command: list[str], log: Path) -> Iterator[None]:
    with log.open("a") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def running_stack(folder: Path) -> Iterator[Stack]:
    web_port, redis_port = free_port(), free_port()
    stack = Stack(f"http://127.0.0.1:{web_port}", start_postgresql(durable=True), folder / "stack.log")
    os.environ |= {
        "DJANGO_SETTINGS_MODULE": "cdmportal.settings",
        "DATABASE_URL": stack.database_url,
        "REDIS_URL": f"redis://127.0.0.1:{redis_port}/0",
        "CDMPORTAL_URL": stack.url,
        "CDMPORTAL_DATA": str(folder / "data"),
        "SECRET_KEY": secrets.token_hex(),
    }
    with _running(
        ["redis-server", "--bind", "127.0.0.1", "--port", str(redis_port), "--save", ""], stack.log
    ):
        wait_for(lambda: is_listening(redis_port), patience=30)
        with _running(
            [*_CDMPORTAL, "production", "--bind", f"127.0.0.1:{web_port}", "--workers", "0"], stack.log
        ):
            wait_for(lambda: _answers(stack), pause=0.2, patience=300)
            django.setup()
            yield stack


def _answers(stack: Stack) -> bool:
    with suppress(requests.ConnectionError):
        return stack.session().get(f"{stack.url}/healthz", timeout=30).ok
    return False


def settle(stack: Stack) -> None:
    """Lets PostgreSQL catch up after a bulk load, as it would have on a site that grew over time."""
    with psycopg.connect(stack.database_url, autocommit=True) as connection:
        connection.execute("VACUUM ANALYZE")
        connection.execute("CHECKPOINT")
