from django.urls import path

from monitoring.downloads import views

app_name = "downloads"

urlpatterns = [
    path("periods/<uuid:period_id>/reports/", views.period_page, name="period"),
    path("periods/<uuid:period_id>/reports/narrative/", views.save_narrative, name="narrative"),
    path("periods/<uuid:period_id>/reports/files/<str:name>", views.period_file, name="period-file"),
    path("submissions/<uuid:submission_id>/files/<str:name>", views.submission_file, name="submission-file"),
]
