"""WeasyPrint's stand-in, for the tests that are not about what a page looks like."""

from unittest.mock import patch

from tests.markup import compact


def untypeset():
    """Within it a PDF is a first line and then its HTML. Other processes still typeset."""
    return patch("core.pdf.engine.typeset", side_effect=_as_pdf)


def _as_pdf(html):
    return b"%PDF-1.7\n" + compact(html).encode()
