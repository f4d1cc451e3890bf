import os
import secrets
import signal
from pathlib import Path

import pytest

from tests.support.services import scratch_database
from tests.support.site import Site
from tests.support.tools import is_listening, missing, wait_until

pytestmark = pytest.mark.own_site


def workers_of(process):
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children")
    if not children.exists():
        missing("This system does not list a process's children in /proc")
    commands = {int(pid): Path(f"/proc/{pid}/cmdline") for pid in children.read_text().split()}
    return {pid for pid, command in commands.items() if command.read_bytes().endswith(b"\0worker\0")}


def test_one_command_runs_a_secure_stack_keeps_its_workers_and_stops_them(
    postgresql_server, redis_server, tmp_path
):
    public = {"CDMPORTAL_URL": "https://cdm.example.org", "SECRET_KEY": secrets.token_hex()}
    with (
        scratch_database(postgresql_server) as database,
        Site(tmp_path, DATABASE_URL=database, REDIS_URL=redis_server.url, **public) as site,
    ):
        stack = site.production("--web", 1, "--workers", 1)
        assert "no issues (0 silenced)" in site.run("check", "--deploy").stdout
        assert site.get("/readyz").json()["status"] == "ok"
        host = {"Host": "cdm.example.org"}
        plain = site.get("/accounts/login/", headers=host, allow_redirects=False)
        assert plain.headers["Location"] == "https://cdm.example.org/accounts/login/"
        proxied = site.get(
            "/accounts/login/", headers=host | {"X-Forwarded-Proto": "https"}, allow_redirects=False
        )
        assert "Secure" in proxied.headers["Set-Cookie"]
        assert "max-age" in proxied.headers["Strict-Transport-Security"]

        (first,) = workers_of(stack)
        os.kill(first, signal.SIGKILL)
        wait_until(lambda: "is started again" in site.output(), "the worker to be missed")
        (second,) = wait_until(lambda: workers_of(stack) - {first}, "another worker")
        stack.terminate()
        assert stack.wait(90) == 0
        assert not Path(f"/proc/{second}").exists()
        assert not is_listening(site.port)
