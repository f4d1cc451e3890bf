"""`cdmportal production`: migrates, then runs gunicorn and Celery workers against existing servers."""

import argparse
import logging
import os
import sys

from django.core import checks

from cdmportal.operations.startup import migrate, prefer_structured_logs, start_django, whole_number
from cdmportal.operations.supervisor import supervise
from methodologies.engine.errors import InputError

logger = logging.getLogger(__name__)

REQUIRED = {
    "DATABASE_URL": "postgresql://user:password@host/database",
    "REDIS_URL": "redis://host:6379/0",
    "CDMPORTAL_URL": "the address that users type, such as https://cdm.example.org",
    "SECRET_KEY": "50 or more random characters, the same on every machine",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    count = whole_number(0, 256)
    parser.add_argument("--bind", default="127.0.0.1:8000", metavar="HOST:PORT", help="default: %(default)s")
    parser.add_argument(
        "--web", type=whole_number(1, 256), default=2, metavar="N", help="gunicorn processes (default: 2)"
    )
    parser.add_argument("--workers", type=count, default=2, metavar="N", help="Celery workers (default: 2)")


def run(options: argparse.Namespace) -> int:
    if unset := [f"\n  {name}: {hint}" for name, hint in REQUIRED.items() if not os.environ.get(name)]:
        raise InputError("Set these environment variables first:" + "".join(unset))
    prefer_structured_logs()
    start_django()
    for finding in checks.run_checks(include_deployment_checks=True):
        logger.log(finding.level, "%s", finding)
    migrate()
    logger.info("Starting", extra={"bind": options.bind, "web": options.web, "workers": options.workers})
    web = [
        *(sys.executable, "-m", "gunicorn", "cdmportal.wsgi"),
        *("--config", "python:cdmportal.operations.gunicorn"),
        *("--bind", options.bind, "--workers", str(options.web)),
    ]
    return supervise(web, [[sys.executable, "-m", "cdmportal", "worker"]] * options.workers)
