"""Typed text in the validation report, which may be a long list or one long word."""

import re
import textwrap

from django import template
from django.utils.html import format_html_join

register = template.Library()

BLOCK_LENGTH = 2000
_UNBROKEN = re.compile(r"\S{20}(?=\S)")


@register.filter
def breakable(text: str) -> str:
    """Let a long word break, and cut a long text into blocks.

    WeasyPrint lays out the rest of a block again for each line, so its time grows with the
    square of the block's length. With `overflow-wrap: anywhere` it does so for each character.
    """
    text = _UNBROKEN.sub("\\g<0>\N{ZERO WIDTH SPACE}", text)
    if len(text) <= BLOCK_LENGTH:
        return text
    blocks = textwrap.wrap(text, BLOCK_LENGTH, break_on_hyphens=False)
    markup = '<span style="display: block">{}</span>'  # a paragraph cannot hold a div
    return format_html_join("", markup, ((block,) for block in blocks))
