from django.urls import include, path, re_path
from drf_spectacular.views import SpectacularAPIView

from cdmportal.api import views
from cdmportal.api.limits import CostlyThrottle
from cdmportal.api.resources import (
    account,
    assessments,
    cases,
    desk,
    evidence,
    exports,
    factors,
    findings,
    grids,
    imports,
    members,
    meters,
    methodologies,
    periods,
    programmes,
    projects,
    publications,
    readings,
    results,
    submissions,
    validation,
)
from cdmportal.api.routing import url_patterns

app_name = "api"

# In the order of the docs.
SUBJECTS = [
    *(account, methodologies, cases, projects, members, readings, imports, meters, evidence),
    *(periods, results, submissions, desk, findings, exports),
    *(assessments, grids, validation, programmes, factors, publications),
]

urlpatterns = [
    path("api/v1/", include(url_patterns(subject.routes for subject in SUBJECTS))),
    re_path("^api/v1/(?P<rest>.+)", views.unknown_route, name="unknown"),
    path("api/schema/", SpectacularAPIView.as_view(throttle_classes=[CostlyThrottle]), name="schema"),
    path("api/docs/", views.docs, name="docs"),
    path("tokens/", views.tokens, name="tokens"),
    path("tokens/<uuid:token_id>/revoke/", views.revoke, name="token-revoke"),
]
