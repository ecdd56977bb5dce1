"""Rounds and their ISTRU."""

from typing import Any

from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.response import Response

from accounts.authentication import ApiRequest
from core import documents
from core.api.downloads import PDF
from core.verdicts import require
from enrolment.api.access import TokenView, may_read_instructions
from schemes.api.rounds import RoundFilter, rounds_known_to, with_parameters
from schemes.api.serializers import CalendarRoundSerializer, RoundSerializer
from schemes.models import Round

LANGUAGES = [code for code, _name in settings.LANGUAGES]


class IstruLinkSerializer(serializers.Serializer):
    revision = serializers.IntegerField(help_text="The first issue is 0.")
    issued_at = serializers.DateTimeField()
    change = serializers.CharField(allow_blank=True, help_text="What this revision changed.")
    language = serializers.CharField()
    filename = serializers.CharField()
    sha256 = serializers.CharField()
    url = serializers.URLField()


class RoundDetailSerializer(CalendarRoundSerializer):
    instructions = serializers.SerializerMethodField(
        help_text="The ISTRU files that the token may download, the latest revision first."
    )

    class Meta(CalendarRoundSerializer.Meta):
        fields = (*CalendarRoundSerializer.Meta.fields, "instructions")

    @extend_schema_field(IstruLinkSerializer(many=True))
    def get_instructions(self, round_: Round) -> Any:
        request = self.context["request"]
        if not may_read_instructions(request.auth, round_):
            return []
        links = [
            {
                "revision": issued.revision,
                "issued_at": issued.issued_at,
                "change": issued.change,
                "language": file.language,
                "filename": file.filename,
                "sha256": file.sha256,
                "url": request.build_absolute_uri(
                    reverse("api:round_istru", args=[round_.pk, issued.revision, file.language])
                ),
            }
            for issued in round_.instructions.prefetch_related("documents")
            for file in sorted(issued.documents.all(), key=lambda file: file.language)
        ]
        return IstruLinkSerializer(links, many=True).data


class RoundList(TokenView, generics.ListAPIView):
    """The public rounds and the token's own, the latest deadline first."""

    serializer_class = RoundSerializer
    filterset_class = RoundFilter

    def get_queryset(self) -> QuerySet[Round]:
        if getattr(self, "swagger_fake_view", False):
            return Round.objects.none()
        return rounds_known_to(self.request.auth).prefetch_related("items")


class RoundView(TokenView):
    serializer_class = RoundDetailSerializer

    def current_round(self) -> Response:
        rounds = with_parameters(rounds_known_to(self.request.auth))
        return Response(self.get_serializer(get_object_or_404(rounds, pk=self.kwargs["pk"])).data)


class RoundDetail(RoundView):
    def get(self, request: ApiRequest, pk: int) -> Response:
        """One round, with its parameters and the links to its ISTRU."""
        return self.current_round()


class IstruDownload(TokenView):
    @extend_schema(
        parameters=[OpenApiParameter("language", str, "path", enum=LANGUAGES)], responses=PDF
    )
    def get(self, request: ApiRequest, pk: int, revision: int, language: str) -> HttpResponse:
        """One revision of the ISTRU. A commissioned round's reaches laboratories by e-mail only."""
        round_ = self.known_round()
        require(may_read_instructions(request.auth, round_))
        issued = get_object_or_404(round_.instructions, revision=revision)
        return documents.download(get_object_or_404(issued.documents, language=language))
