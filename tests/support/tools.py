"""Finds the programs that some tests need, and waits for what they do."""

import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def missing(reason):
    """Skips the test, except in CI, where nothing may be missing."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


def find_program(title, *names):
    for name in names:
        if path := shutil.which(name):
            return path
    return missing(f"{title} is not installed (looked for {', '.join(names)})")


def find_libreoffice():
    return find_program(
        "LibreOffice", "soffice", "libreoffice", "/Applications/LibreOffice.app/Contents/MacOS/soffice"
    )


def libreoffice_convert(paths, to, folder):
    """Converts files (recalculating workbooks that hold no values) and returns the new paths.

    Starting LibreOffice is the slow part, so pass many files at once.
    """
    folder = Path(folder)
    profile = f"-env:UserInstallation={(folder / 'libreoffice-profile').as_uri()}"
    command = [find_libreoffice(), profile, "--headless", "--convert-to", to, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [folder / f"{Path(path).stem}.{to.partition(':')[0]}" for path in paths]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_until(condition, what, timeout=90):
    """Returns the first true value of `condition()`. The timeout only ends a hang: it is no speed limit."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            pytest.fail(f"Gave up waiting for {what}.")
        time.sleep(0.03)
    return value
