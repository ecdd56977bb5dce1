"""How a PDF is described."""

from rest_framework import serializers


class ReportFileSerializer(serializers.Serializer):
    language = serializers.CharField()
    filename = serializers.CharField()
    size = serializers.IntegerField(help_text="In bytes.")
    sha256 = serializers.CharField()
