from django.urls import include, path

from monitoring.review.views import findings, notices, submissions

app_name = "review"

_of_submission = [
    path("", submissions.submission_page, name="submission"),
    path("start/", submissions.start, name="start"),
    path("withdraw/", submissions.withdraw, name="withdraw"),
    path("warnings/<int:position>/", submissions.acknowledge, name="acknowledge"),
    path("decide/", submissions.decide, name="decide"),
    path("findings/new/", findings.raise_finding, name="finding-raise"),
]

urlpatterns = [
    path("review/", submissions.queue, name="queue"),
    path("submissions/<uuid:submission_id>/", include(_of_submission)),
    path("findings/<uuid:finding_id>/", findings.finding_page, name="finding"),
    path("findings/attachments/<uuid:attachment_id>/", findings.attachment, name="attachment"),
    path("notices/", notices.notice_list, name="notices"),
    path("notices/<uuid:notice_id>/", notices.open_notice, name="notice-open"),
]
