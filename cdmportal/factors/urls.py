from django.urls import path

from cdmportal.factors import views

app_name = "factors"

urlpatterns = [
    path("defaults/", views.tables, name="tables"),
    path("defaults/publications/<uuid:publication_id>/", views.publication, name="publication"),
    path("defaults/publications/<uuid:publication_id>/act/", views.act, name="act"),
    path("defaults/<slug:table>/", views.table, name="table"),
    path("defaults/<slug:table>/download/", views.download, name="download"),
    path("defaults/<slug:table>/add/", views.add, name="add"),
    path("defaults/<slug:table>/import/", views.import_rows, name="import"),
    path("defaults/<slug:table>/confirm/", views.confirm, name="confirm"),
    path("defaults/<slug:table>/<int:row_id>/correct/", views.correct, name="correct"),
    path("defaults/<slug:table>/<int:row_id>/new-value/", views.succeed, name="new-value"),
]
