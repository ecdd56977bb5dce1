"""WeasyPrint's stand-in, for the tests that are not about what a page looks like."""

from unittest.mock import patch

FIRST_LINE = b"%PDF-1.7\n"


def untypeset():
    """Within it a PDF is a first line and then its HTML. Other processes still typeset."""
    return patch("core.pdf.engine.typeset", side_effect=lambda html: FIRST_LINE + html.encode())
