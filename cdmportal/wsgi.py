import os

from django.core.wsgi import get_wsgi_application

from cdmportal.cli import SETTINGS_MODULE, collect_garbage_less_often

os.environ.setdefault("DJANGO_SETTINGS_MODULE", SETTINGS_MODULE)
collect_garbage_less_often()
application = get_wsgi_application()
