"""gunicorn's configuration. GUNICORN_CMD_ARGS overrides any of it."""

from django.conf import settings

worker_class = "gthread"
threads = 4
timeout = 120
graceful_timeout = 25
keepalive = 75  # longer than a proxy keeps an idle connection, or a request could meet one that is closing
control_socket_disable = True

_LEVEL = {"level": "WARNING", "handlers": [], "propagate": True}
logconfig_dict = {**settings.LOGGING, "loggers": {"gunicorn.error": _LEVEL, "gunicorn.access": _LEVEL}}
