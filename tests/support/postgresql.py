"""A temporary PostgreSQL server, from the programs that are installed."""

import atexit
import os
import secrets
import shutil
import subprocess
import tempfile
from pathlib import Path

from tests.support.tools import free_port


def find_postgresql():
    """The folder of the server's programs, which Debian keeps off the PATH; or None."""
    on_path = shutil.which("initdb")
    found = [Path(on_path).resolve()] if on_path else sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    return found[-1].parent if found else None


def start_postgresql(*, durable=False):
    """Returns the URL of a server that lasts as long as this process. A durable one waits for the disk."""
    programs = find_postgresql()
    if not programs:
        raise FileNotFoundError("PostgreSQL is not installed: initdb was not found.")
    folder, port, password = Path(tempfile.mkdtemp(prefix="cdmportal-pg-")), free_port(), secrets.token_hex()
    (folder / "password").write_text(password)
    owner = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root
    if owner:
        for path in (folder, folder / "password"):
            shutil.chown(path, owner)

    def run(program, *arguments):
        command = [programs / program, "-D", "cluster", *arguments]
        subprocess.run(command, cwd=folder, user=owner, check=True, stdout=subprocess.DEVNULL)

    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    run("initdb", "-U", "postgres", "-A", "password", "--pwfile=password", "-E", "UTF8", "--no-locale", "-N")
    options = f"-p {port} -h 127.0.0.1 -k ''" + ("" if durable else " -c fsync=off -c full_page_writes=off")
    run("pg_ctl", "start", "-l", "server.log", "-o", options)
    atexit.register(run, "pg_ctl", "stop", "-m", "immediate")
    return f"postgresql://postgres:{password}@127.0.0.1:{port}/postgres"
