"""Telling that a record changed while somebody had its form open.

The page carries a digest of each field as it was opened. Beside the form as it would open now,
and as it was sent, that shows who changed what.
"""

import hashlib
from datetime import date, datetime
from urllib.parse import parse_qsl, urlencode

from django import forms
from django.forms import BoundField
from django.http import QueryDict
from django.utils.formats import date_format
from django.utils.translation import gettext as _

OPENED = "opened_with"
"""The name of the hidden input that carries the digests."""


class StaleEdit(Exception):
    """`data` is what was sent, with the newer values in the fields that were left alone."""

    def __init__(self, lines: list[str], data: QueryDict) -> None:
        super().__init__("\n".join(lines))
        self.lines, self.data = lines, data


def digests(form: forms.BaseForm) -> str:
    """Never empty: a form that opens without fields may have some by the time it is sent."""
    return urlencode({field.name: _digest(_texts(field)) for field in form}) or "&"


def require_unchanged(sent: forms.BaseForm, now: forms.BaseForm, posted: QueryDict) -> None:
    """Raise StaleEdit if saving `sent` would undo a change that its sender has not seen."""
    opened = dict(parse_qsl(posted.get(OPENED, "")))
    data, lines = posted.copy(), []
    for field in now:
        before, stored = opened.get(field.name, _digest([])), _texts(field)
        typed = _texts(sent[field.name]) if field.name in sent.fields else []
        if _digest(stored) == before or typed == stored:
            continue
        if is_left_alone := _digest(typed) == before:
            data.setlist(field.html_name, stored)
        if field.is_hidden:
            line = _("%(field)s has changed.")
        elif is_left_alone:
            line = _("%(field)s is now “%(value)s”, and the form shows that.")
        else:
            line = _("%(field)s is now “%(value)s”. Saving replaces it with what you typed.")
        lines.append(line % {"field": field.label, "value": _shown(field, stored)})
    if lines:
        lead = _("Someone changed this while you had it open, so nothing has been saved yet.")
        if sent.files:
            lines.append(_("Choose the file again."))
        data[OPENED] = digests(now)
        raise StaleEdit([lead, *lines], data)


def _texts(field: BoundField) -> list[str]:
    """The field's value as a browser would send it, whether it was stored or typed."""
    widget, value = field.field.widget, field.value()
    if isinstance(widget, forms.CheckboxInput):
        return ["on"] if value else []
    shown = widget.format_value(value) or []
    texts = [shown] if isinstance(shown, str) else shown
    return sorted(filter(None, ("\n".join(text.strip().splitlines()) for text in texts)))


def _digest(texts: list[str]) -> str:
    return hashlib.sha256(repr(texts).encode()).hexdigest()[:16]


def _shown(field: BoundField, texts: list[str]) -> str:
    if isinstance(field.field.widget, forms.CheckboxInput):
        return _("Yes") if texts else _("No")
    if isinstance(value := field.value(), date):  # a form's times are local already
        return date_format(value, "DATETIME_FORMAT" if isinstance(value, datetime) else None)
    labels = {str(key): str(label) for key, label in getattr(field.field, "choices", ())}
    return ", ".join(labels.get(text, text) for text in texts) or "—"
