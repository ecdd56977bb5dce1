"""How a PDF is described."""

from drf_spectacular.types import OpenApiTypes
from rest_framework import serializers

PDF = {(200, "application/pdf"): OpenApiTypes.BINARY}


class ReportFileSerializer(serializers.Serializer):
    language = serializers.CharField()
    filename = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()
