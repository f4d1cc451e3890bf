"""Django's settings. All that differs between sites comes from the environment: see docs/deployment.md."""

from cdmportal.settings.api import *  # noqa: F403
from cdmportal.settings.application import *  # noqa: F403
from cdmportal.settings.security import *  # noqa: F403
from cdmportal.settings.services import *  # noqa: F403
