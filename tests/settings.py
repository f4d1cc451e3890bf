"""Settings of a test run. Each process has its own data folder and database, so runs never meet."""

import atexit
import os
import shutil
import tempfile
import uuid

from tests.support.postgresql import start_postgresql

# A site's own variables must not reach the tests: TEST_DATABASE_URL alone chooses PostgreSQL.
for name in list(os.environ):
    if name.startswith(("CDMPORTAL_", "AWS_")) or name in ("REDIS_URL", "EMAIL_URL", "SECRET_KEY"):
        del os.environ[name]
if os.environ.get("TEST_DATABASE_URL") == "temporary":
    os.environ["TEST_DATABASE_URL"] = start_postgresql()
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["CDMPORTAL_DATA"] = tempfile.mkdtemp(prefix="cdmportal-test-")
atexit.register(shutil.rmtree, os.environ["CDMPORTAL_DATA"], ignore_errors=True)

from cdmportal.settings import *  # noqa: E402, F403
from cdmportal.settings import DATABASES  # noqa: E402

del os.environ["DATABASE_URL"]

database = DATABASES["default"]
database["CONN_MAX_AGE"] = 0
if database["ENGINE"].endswith("sqlite3"):
    database["TEST"] = {"NAME": database["NAME"]}  # a file, since server and worker threads share it
    database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    database["TEST"] = {"NAME": f"cdmportal_test_{uuid.uuid4().hex[:12]}"}
    database["OPTIONS"]["options"] = "-c synchronous_commit=off"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # or each test client would list every static file
