"""Sending a file to someone who has been let in."""

import io
from typing import IO

from django.http import FileResponse
from django.utils.text import slugify

from methodologies.workbook import MEDIA_TYPE


def download(
    content: bytes, title: str, extension: str = "xlsx", media_type: str = MEDIA_TYPE
) -> FileResponse:
    """Named after a title, and by default a workbook."""
    return file_response(content, f"{slugify(title, allow_unicode=True)[:120]}.{extension}", media_type)


def file_response(content: bytes | IO[bytes], name: str, media_type: str) -> FileResponse:
    """A download that no shared cache keeps."""
    file = io.BytesIO(content) if isinstance(content, bytes) else content
    response = FileResponse(file, as_attachment=True, filename=name, content_type=media_type)
    response["Cache-Control"] = "private, no-store"
    return response
