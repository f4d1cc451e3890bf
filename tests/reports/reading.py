"""The text of a PDF or a DOCX, with each run of white space as one space."""

import io
import subprocess
import zipfile
from xml.etree import ElementTree

from tests.support.tools import find_program


def pdf_text(content):
    command = [find_program("Poppler", "pdftotext"), "-raw", "-", "-"]
    text = subprocess.run(command, input=content, capture_output=True, check=True).stdout.decode()
    return " ".join(text.split())


def docx_part(content, name="document"):
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        return ElementTree.fromstring(parts.read(f"word/{name}.xml"))


def docx_text(content, name="document"):
    paragraphs = ("".join(paragraph.itertext()) for paragraph in docx_part(content, name).iterfind(".//{*}p"))
    return " ".join(" ".join(paragraphs).split())
