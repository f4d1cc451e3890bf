from monitoring.review.models.findings import Attachment, Finding, Reply
from monitoring.review.models.notices import Notice
from monitoring.review.models.periods import PeriodVersion, Tick
from monitoring.review.models.submissions import Acknowledgement, Involvement, Submission

__all__ = [
    "Acknowledgement",
    "Attachment",
    "Finding",
    "Involvement",
    "Notice",
    "PeriodVersion",
    "Reply",
    "Submission",
    "Tick",
]
