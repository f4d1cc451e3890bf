from importlib.util import find_spec

from allauth.account.decorators import secure_admin_login
from django.conf import settings
from django.contrib import admin
from django.urls import include, path

# The admin's own form would skip the second factor and the rate limits.
admin.site.login = secure_admin_login(admin.site.login)  # type: ignore[method-assign]

urlpatterns = [
    *(path("", include(f"{app}.urls")) for app in settings.PORTAL_APPS if find_spec(f"{app}.urls")),
    path("accounts/", include("cdmportal.accounts")),
    path("admin/", admin.site.urls),
]
