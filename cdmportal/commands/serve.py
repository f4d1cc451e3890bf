"""`cdmportal serve`: the web server and a Celery worker in one process, on loopback."""

import argparse
import os
import signal
import socket

import waitress
from django.conf import settings

from cdmportal.operations.startup import add_data_option, migrate, start_django, whole_number
from methodologies.engine.errors import InputError

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", type=whole_number(0, 65535), metavar="N", help=f"default: {USUAL_PORT}, or else a free one"
    )
    add_data_option(parser)
    parser.add_argument("--demo", action="store_true", help="fill a new site with made-up projects")


def run(options: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # stop as tidily as on Ctrl+C
    listener = _bind(options.port)
    address = f"http://{LOOPBACK}:{listener.getsockname()[1]}"
    os.environ.setdefault("CDMPORTAL_URL", address)
    start_django(options.data)

    from cdmportal.celery import embedded_worker
    from cdmportal.operations import first_start
    from cdmportal.wsgi import application

    migrate()
    if first_start.is_new_site():
        print("Loading made-up demo projects..." if options.demo else "Setting up a new site...", flush=True)
        first_start.populate(demo=options.demo)
    # Django reads the proxy's headers itself, and only where CDMPORTAL_URL says that there is a proxy.
    server = waitress.create_server(
        application, sockets=[listener], threads=8, clear_untrusted_proxy_headers=False, channel_timeout=300
    )
    with embedded_worker():
        print(f"\ncdmportal is running at {address}/\n")
        for role, email, password in first_start.unchanged_sign_ins():
            print(f"  {role:<15} {email:<32} password: {password}")
        print(f"\nIts data is in {settings.DATA_DIR}. Press Ctrl+C to stop.", flush=True)
        server.run()
    return 0


def _bind(port: int | None) -> socket.socket:
    """Takes the port before the slow steps, but answers nobody until the site is ready."""
    listener = socket.socket()
    if os.name == "posix":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is not None:
            raise InputError(f"Port {port} cannot be used ({error.strerror}). Choose another.") from error
        listener.bind((LOOPBACK, 0))
    return listener
