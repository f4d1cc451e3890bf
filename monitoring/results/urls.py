from django.urls import path

from monitoring.results.views import period, portfolio, projects

app_name = "results"

urlpatterns = [
    path("", projects.home, name="home"),
    path("portfolio/", portfolio.portfolio_page, name="portfolio"),
    path("portfolio/credits.xlsx", portfolio.spreadsheet, name="portfolio-spreadsheet"),
    path("projects/<uuid:project_id>/", projects.overview, name="project"),
    path("periods/<uuid:period_id>/result/", period.result_page, name="period"),
    path("periods/<uuid:period_id>/result/retry/", period.retry_calculation, name="retry"),
]
