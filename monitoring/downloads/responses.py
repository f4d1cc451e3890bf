import io
from typing import IO

from django.http import FileResponse


def file_response(content: bytes | IO[bytes], name: str, media_type: str) -> FileResponse:
    """A download that no shared cache keeps."""
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    response = FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
    response["Cache-Control"] = "private, no-store"
    return response
