"""Tells a worker that work is owed, without making the caller wait for the broker."""

import logging
import threading

from celery import current_app

logger = logging.getLogger(__name__)

TASK_NAME = "cdmportal.run_owed_jobs"

_wanted = threading.Event()
_starting = threading.Lock()
_sender: threading.Thread | None = None


def wake_worker() -> None:
    """Returns at once. If the message is lost, a worker's sweeper finds the job a moment later."""
    global _sender
    _wanted.set()
    with _starting:
        if _sender is None or not _sender.is_alive():  # a thread does not outlive a fork
            _sender = threading.Thread(target=_send_when_wanted, name="job-waker", daemon=True)
            _sender.start()


def _send_when_wanted() -> None:
    while _wanted.wait():
        _wanted.clear()
        try:
            current_app.send_task(TASK_NAME, retry=False, ignore_result=True)
        except Exception as error:
            logger.warning("The broker cannot be reached, so work waits for the next sweep: %s", error)
