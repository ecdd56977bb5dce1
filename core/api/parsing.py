"""What a request may contain, checked before any of it reaches a view or the database."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.db.models import BigIntegerField
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework.exceptions import NotAcceptable, ParseError, ValidationError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import JSONParser
from rest_framework.utils.json import strict_constant

from core.api.errors import ApiError, Detail

UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
DEEPEST = 20


class Json(JSONParser):
    """UTF-8, with or without a byte-order mark, whatever charset is declared (RFC 8259)."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        content = stream.read(limit + 1)
        if len(content) > limit:
            raise RequestDataTooBig
        try:
            data = json.loads(
                content.decode("utf-8-sig"),
                parse_constant=strict_constant,
                object_pairs_hook=_without_repeats,
            )
        except (ValueError, RecursionError) as error:
            raise ParseError(_("The body is not valid JSON: %(why)s") % {"why": error}) from error
        if fault := next(_faults(data), None):
            raise ApiError(fault.message, code="invalid", status=400, details=[fault])
        return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        raise ParseError(_("The key %(key)s is given twice.") % {"key": json.dumps(key[:80])})
    return found


def _faults(
    data: Any, field: str | None = None, row: int | None = None, depth: int = 0
) -> Iterator[Detail]:
    if depth > DEEPEST:
        yield Detail(_("The data is nested too deeply."), field, row)
    elif isinstance(data, str) and UNSTORABLE.search(data):
        yield Detail(_("The text holds a character that cannot be stored."), field, row)
    elif isinstance(data, dict):
        for key, inner in data.items():
            yield from _faults(key, field, row, depth)
            yield from _faults(inner, key, row, depth + 1)
    elif isinstance(data, list):
        for number, inner in enumerate(data, 1):
            yield from _faults(inner, field, row or number, depth + 1)


class Filters(DjangoFilterBackend):
    """Refuses a number that the database could not even compare with an id."""

    def get_filterset(self, request: Any, queryset: Any, view: Any) -> Any:
        filterset = super().get_filterset(request, queryset, view)
        if filterset is not None and filterset.is_valid():
            for name, value in filterset.form.cleaned_data.items():
                if isinstance(value, int | Decimal) and (
                    Decimal(value).copy_abs() > BigIntegerField.MAX_BIGINT
                ):
                    raise ValidationError({name: [_("The number is too large.")]})
        return filterset


class AnyAccept(DefaultContentNegotiation):
    """A caller who accepts only a PDF must still get the download, or the error in JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except NotAcceptable:
            return renderers[0], renderers[0].media_type
