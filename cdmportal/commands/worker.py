"""`cdmportal worker`: one Celery worker. Run as many as there are cores to spare, on any machines."""

import argparse

from cdmportal.operations.startup import add_data_option, prefer_structured_logs, start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_option(parser)


def run(options: argparse.Namespace) -> int:
    prefer_structured_logs()
    start_django(options.data)

    from cdmportal.celery import WORKER_OPTIONS, app

    worker = app.Worker(quiet=True, redirect_stdouts=False, **WORKER_OPTIONS)
    worker.start()
    return int(worker.exitcode or 0)
