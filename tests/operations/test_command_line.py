import os
import subprocess
import sys
from importlib import import_module

import pytest

from cdmportal import cli
from methodologies.engine.errors import InputError
from tests.support.tools import ROOT


@pytest.mark.parametrize("name", cli.COMMANDS)
def test_each_command_explains_itself(name, capsys):
    with pytest.raises(SystemExit) as stop:
        cli.main(["help", name])
    assert stop.value.code == 0
    assert capsys.readouterr().out.startswith(f"usage: cdmportal {name}")


def test_a_misspelt_command_gets_a_suggestion(capsys):
    assert cli.main(["calculat"]) == 2
    assert "Did you mean calculate?" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("Row 3 has no date."), 2, "cdmportal: Row 3 has no date.\n"),
        (PermissionError(13, "Permission denied", "out.zip"), 2, "cdmportal: out.zip: Permission denied\n"),
        (ZeroDivisionError("oops"), 70, "CDMPORTAL_TRACEBACK"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_an_error_is_a_message_and_a_status(error, status, message, monkeypatch, capsys):
    def run(options):
        raise error

    monkeypatch.setattr(import_module("cdmportal.commands.backup"), "run", run)
    assert cli.main(["backup", "out.zip"]) == status
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out


def test_production_names_each_variable_that_it_lacks(capsys, monkeypatch):
    monkeypatch.setenv("REDIS_URL", "redis://127.0.0.1:1/0")
    assert cli.main(["production"]) == 2
    message = capsys.readouterr().err
    assert all(name in message for name in ("DATABASE_URL", "CDMPORTAL_URL", "SECRET_KEY"))
    assert "REDIS_URL" not in message


def test_the_commands_on_files_load_neither_django_nor_celery():
    script = (
        "import sys, cdmportal.cli\n"
        "from cdmportal.commands import calculate, grid_factor, read, verify\n"
        "print({'django', 'celery'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces a limit on address space")
def test_an_ordinary_file_is_read_under_a_limit_of_1_gb(tmp_path):
    (tmp_path / "gas.csv").write_text("Month,Gas (Nm3)\n2015-01,410000\n2015-02,395000\n")
    capped = ["sh", "-c", 'ulimit -v 1048576 && exec "$@"', "sh", sys.executable, "-m", "cdmportal"]
    done = subprocess.run(
        [*capped, "read", tmp_path / "gas.csv", "--column", "Gas (Nm3)"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        env=os.environ | {"POLARS_MAX_THREADS": "2"},
    )
    assert "805,000" in done.stdout, done.stderr
