from django.urls import URLPattern, URLResolver, include, path

from monitoring.meters.views import evidence, meters

app_name = "meters"

_of_meter = [
    path("", meters.meter_page, name="detail"),
    path("edit/", meters.edit, name="edit"),
    path("replace/", meters.replace, name="replace"),
    path("delete/", meters.delete, name="delete"),
    path("calibrations/new/", meters.add_calibration, name="calibration-add"),
    path("calibrations/<uuid:calibration_id>/", meters.edit_calibration, name="calibration-edit"),
    path("calibrations/<uuid:calibration_id>/delete/", meters.delete_calibration, name="calibration-delete"),
]

_of_project: list[URLPattern | URLResolver] = [
    path("meters/", meters.meter_list, name="list"),
    path("meters/new/", meters.add, name="add"),
    path("meters/<uuid:meter_id>/", include(_of_meter)),
    path("evidence/", evidence.evidence_list, name="evidence"),
    path("evidence/new/", evidence.attach, name="evidence-attach"),
    path("evidence/<uuid:evidence_id>/", evidence.download, name="evidence-download"),
    path("evidence/<uuid:evidence_id>/withdraw/", evidence.withdraw, name="evidence-withdraw"),
]

urlpatterns = [path("projects/<uuid:project_id>/", include(_of_project))]
