"""How a PDF is described and sent."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers
from rest_framework.negotiation import DefaultContentNegotiation

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class AnyAccept(DefaultContentNegotiation):
    """A client that asks for a PDF gets it, and still gets its errors as JSON."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ReportFileSerializer(serializers.Serializer):
    language = serializers.CharField()
    filename = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()
