"""Django's settings. All that differs between sites comes from the environment: see docs/deployment.md."""

from importlib.util import find_spec

from cdmportal.settings.application import *  # noqa: F403
from cdmportal.settings.security import *  # noqa: F403
from cdmportal.settings.services import *  # noqa: F403

if find_spec("cdmportal.api") and find_spec("cdmportal.api.settings"):
    from cdmportal.api.settings import *  # noqa: F403
