"""The part of allauth that the portal uses."""

from allauth.account.urls import urlpatterns as allauth_routes
from django.urls import include, path

# Not the pages that change an address: nothing confirms one, and invitations go by address.
_ROUTES = {
    "account_login",
    "account_logout",
    "account_inactive",
    "account_signup",
    "account_reauthenticate",
    "account_change_password",
    "account_set_password",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}

urlpatterns = [
    *(route for route in allauth_routes if route.name in _ROUTES),
    path("2fa/", include("allauth.mfa.urls")),
]
