from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

_TEXT = ("text/html", "text/css", "text/javascript", "application/json", "image/svg+xml")


class TextCompressionMiddleware(GZipMiddleware):
    """For users on a slow line. Downloads keep their bytes and their length."""

    def process_response(self, request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
        is_text = response.get("Content-Type", "").startswith(_TEXT)
        if (
            is_text
            and response.status_code == 200
            and "attachment" not in response.get("Content-Disposition", "")
        ):
            return super().process_response(request, response)
        return response
