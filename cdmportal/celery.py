"""The Celery app, and the worker that runs inside `cdmportal serve`."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery import Celery
from celery.worker import state

from cdmportal.cli import SETTINGS_MODULE
from monitoring.jobs.waking import wake_worker

os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS_MODULE)

app = Celery("cdmportal", include=["monitoring.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.set_default()


@contextmanager
def embedded_worker() -> Iterator[None]:
    """Runs a Celery worker in threads of this process."""
    ready = threading.Event()
    worker = app.WorkController(
        ready_callback=lambda consumer: ready.set(),
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    thread = threading.Thread(target=worker.start, name="celery-worker", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ready.wait(timeout=5)
        state.should_stop = 0  # the exit status: Celery's loop ends when there is one
        wake_worker()  # the loop looks only between messages
        thread.join(timeout=30)
        state.should_stop = None
