"""The database, broker, cache, uploads, e-mail and logs. Each has a default that needs no server."""

from typing import Any

from cdmportal.settings.environment import data_folder, env, site_address, text

DATA_DIR = data_folder()


def _database() -> dict[str, Any]:
    url = text("DATABASE_URL")
    database: dict[str, Any] = (
        env.db_url_config(url)
        if url
        else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "cdmportal.sqlite3")}
    )
    if database["ENGINE"].endswith("sqlite3"):
        # IMMEDIATE makes writers queue, where the default would fail one of them halfway through.
        options = {"transaction_mode": "IMMEDIATE", "timeout": 60, "init_command": "PRAGMA journal_mode=WAL"}
    else:
        options = {"connect_timeout": 5}
    database["OPTIONS"] = options | database.get("OPTIONS", {})
    return {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **database}


DATABASES = {"default": _database()}

REDIS_URL = text("REDIS_URL")
CELERY_BROKER_URL = REDIS_URL or "memory://"
CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 2} if REDIS_URL else {"polling_interval": 0.03}
CELERY_BROKER_CONNECTION_MAX_RETRIES = None  # a worker outlasts any outage
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_DEFAULT_QUEUE = "cdmportal"
CELERY_WORKER_POOL = "threads"  # the heartbeat must see the running jobs; add processes to add speed
CELERY_WORKER_CONCURRENCY = 2
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
JOB_LEASE_SECONDS = env.float("CDMPORTAL_JOB_LEASE", default=20)

MEDIA_ROOT = DATA_DIR / "uploads"

EMAIL_CONFIGURED = bool(text("EMAIL_URL"))
globals().update(env.email_url_config(text("EMAIL_URL", "consolemail://")))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = text("CDMPORTAL_FROM_EMAIL", f"cdmportal@{site_address().hostname}")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
}
