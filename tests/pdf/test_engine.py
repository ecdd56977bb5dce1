import io
import subprocess
import sys

import pytest
from django.core.exceptions import SuspiciousFileOperation
from pypdf import PdfReader

from core.models import Organiser
from core.pdf import render_pdf
from core.pdf.engine import ASSETS, AssetFetcher


def test_a_document_has_its_identifier_page_count_and_end():
    context = {"title": "Receipt", "identifier": "R-17"}
    pdf = render_pdf("pdf/base.html", context, organiser=Organiser(name="Acme"), language="en")
    (page,) = PdfReader(io.BytesIO(pdf)).pages
    text = " ".join(page.extract_text().split())
    for expected in ("Acme", "Receipt", "R-17", "Page 1 of 1", "End of document"):
        assert expected in text


def test_own_assets_load():
    response = AssetFetcher().fetch(f"{ASSETS}pdf.css")
    assert b"@page" in response.read()
    response.close()


def test_no_other_file_loads(tmp_path):
    other = tmp_path / "other.css"
    other.write_text("p { color: red }")
    for url in (other.as_uri(), f"{ASSETS}{other}", f"{ASSETS}../manage.py", "data:text/css,p{}"):
        with pytest.raises((ValueError, SuspiciousFileOperation)):
            AssetFetcher().fetch(url)


def test_weasyprint_is_not_loaded_until_a_pdf_is_made():
    code = "import django, sys; django.setup(); import reports.rdp; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "core.pdf" in loaded
    assert "weasyprint" not in loaded
