"""Keeps a set of processes running until this one is told to stop."""

import logging
import signal
import subprocess
import threading
from collections.abc import Sequence

logger = logging.getLogger(__name__)

GRACE_SECONDS = 30


def supervise(essential: Sequence[str], replaceable: Sequence[Sequence[str]]) -> int:
    """Restarts a replaceable process that dies. If the essential one does, stops all and returns 1."""
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    leader, others = subprocess.Popen(essential), [subprocess.Popen(command) for command in replaceable]
    try:
        while not stop.wait(1):
            if leader.poll() is not None:
                logger.error("The web server ended with status %s", leader.returncode)
                return 1
            for index, process in enumerate(others):
                if process.poll() is not None:
                    logger.warning("A worker ended with status %s and is started again", process.returncode)
                    others[index] = subprocess.Popen(replaceable[index])
        return 0
    finally:
        _stop([leader, *others])


def _stop(processes: Sequence[subprocess.Popen[bytes]]) -> None:
    for process in processes:
        process.terminate()
    for process in processes:
        try:
            process.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()  # its job is taken up again when the lease runs out
