from django.urls import path

from monitoring.grids import views

app_name = "grids"

urlpatterns = [
    path("grids/", views.plant_files, name="list"),
    path("projects/<uuid:project_id>/assessments/grid/", views.plant_files, name="project-list"),
    path("plant-tables/<uuid:plant_file_id>/", views.plant_file_page, name="plant-file"),
    path("plant-tables/<uuid:plant_file_id>/file/", views.plant_file_download, name="plant-file-download"),
    path("grid-factors/<uuid:calculation_id>/", views.calculation_page, name="calculation"),
    path("grid-factors/<uuid:calculation_id>/hourly/", views.hourly_download, name="hourly-download"),
    path("grid-factors/<uuid:calculation_id>/workbook.xlsx", views.workbook, name="workbook"),
    path("grid-factors/<uuid:calculation_id>/adopt/", views.adopt, name="adopt"),
]
