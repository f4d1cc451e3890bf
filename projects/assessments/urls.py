from django.urls import include, path

from projects.assessments.views import baseline, estimate, worksheets

app_name = "assessments"

# The component that a page is about, if any, is its `?of=`.
_of_project = [
    path("", worksheets.overview, name="overview"),
    path("baseline/", baseline.conclusion, name="conclusion"),
    path("baseline/<slug:stage>/", baseline.stage_page, name="stage"),
    path("baseline.xlsx", baseline.workbook, name="baseline-workbook"),
    path("copy/", baseline.copy_answers, name="copy"),
    path("estimate.xlsx", estimate.workbook, name="estimate-workbook"),
    path("lifetime/", worksheets.lifetime_page, name="lifetime"),
    path("description/", worksheets.description_page, name="description"),
    path("estimate/", estimate.estimate_page, name="estimate"),
    path("estimate/values/", estimate.expected_values, name="expected-values"),
]

urlpatterns = [path("projects/<uuid:project_id>/assessments/", include(_of_project))]
