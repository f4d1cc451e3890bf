from django.urls import include, path

from projects.programmes import register_views, views
from projects.programmes.sample_planner import sample_planner

app_name = "programmes"

_of_programme = [
    path("", views.programme_page, name="programme"),
    path("rename/", views.rename, name="rename"),
    path("delete/", views.delete, name="delete"),
    path("activities/", views.include, name="include"),
    path("activities/<uuid:project_id>/remove/", views.exclude, name="exclude"),
]
_of_register = [
    path("", register_views.register_page, name="register"),
    path("<uuid:batch_id>/certificate/", register_views.confirm, name="batch-certificate"),
    path("<uuid:batch_id>/confirm/", register_views.confirm_as_validator, name="batch-confirm"),
    path("<uuid:batch_id>/remove/", register_views.remove, name="batch-remove"),
]

urlpatterns = [
    path("programmes/", views.programme_list, name="list"),
    path("programmes/<uuid:programme_id>/", include(_of_programme)),
    path("projects/<uuid:project_id>/scrapping/", include(_of_register)),
    path("sample-size/", sample_planner, name="sample-size"),
]
