"""How much is given at once, and how often."""

from rest_framework.pagination import PageNumberPagination
from rest_framework.throttling import UserRateThrottle


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 10_000
    invalid_page_message = "There is no such page. Follow `next` from the first."


class CostlyThrottle(UserRateThrottle):
    """For operations that calculate or write a document while the caller waits."""

    scope = "costly"
