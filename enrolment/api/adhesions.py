"""Adhering to a round, or to a scheme's whole year where the round asks so."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers, status
from rest_framework.response import Response

from accounts.authentication import ApiRequest, LaboratoryToken, laboratory_of
from enrolment.api.access import MaySeeNames, TokenView, own_rows
from enrolment.api.enrolments import ParticipantSerializer
from enrolment.models import Adhesion
from enrolment.models.participation import YearAdhesion
from enrolment.services.adhesions import adhere
from schemes.api.rounds import IntegerFilter, rounds_known_to
from schemes.models import RulesVersion

ACCEPTANCE = ("id", "laboratory", "channel", "rules_version", "entered_at")


class AcceptanceSerializer(serializers.ModelSerializer):
    laboratory = ParticipantSerializer(read_only=True)
    rules_version = serializers.IntegerField(source="rules.number", read_only=True, allow_null=True)


class AdhesionSerializer(AcceptanceSerializer):
    class Meta:
        model = Adhesion
        fields = read_only_fields = (*ACCEPTANCE, "round", "state")


class YearAdhesionSerializer(AcceptanceSerializer):
    scheme = serializers.CharField(source="scheme.code", read_only=True)

    class Meta:
        model = YearAdhesion
        fields = read_only_fields = (*ACCEPTANCE, "scheme", "year", "withdrawn_at")


class AdheredSerializer(serializers.Serializer):
    """One of the two is null."""

    adhesion = AdhesionSerializer(allow_null=True)
    year_adhesion = YearAdhesionSerializer(allow_null=True)


class AdhereSerializer(serializers.Serializer):
    accept_rules_version = serializers.IntegerField(
        min_value=1,
        help_text="The `number` of the version in force, from `rules/`. Sending it accepts them.",
    )

    def validate_accept_rules_version(self, number: int) -> RulesVersion:
        if rules := RulesVersion.objects.filter(number=number).first():
            return rules
        raise serializers.ValidationError(_("There is no such version of the rules."))


class AdhesionFilter(filters.FilterSet):
    round = IntegerFilter("round__id")
    state = filters.ChoiceFilter(choices=Adhesion.State.choices)


class YearAdhesionFilter(filters.FilterSet):
    year = IntegerFilter()
    scheme = filters.CharFilter("scheme__code", "iexact", help_text="The scheme's code.")


class AcceptanceList(TokenView, generics.ListAPIView):
    permission_classes = (MaySeeNames,)

    def get_queryset(self) -> QuerySet[Any]:
        rows = super().get_queryset().select_related("laboratory", "rules")
        rows = rows.defer("rules__text", "rules__text_it").order_by("-id")
        return own_rows(rows, getattr(self.request, "auth", None))


class AdhesionList(AcceptanceList):
    """A laboratory's own adhesions to rounds, or all for the secretariat, the latest first."""

    queryset = Adhesion.objects.all()
    serializer_class = AdhesionSerializer
    filterset_class = AdhesionFilter

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """A laboratory on a client's list first hears of that round at enrolment."""
        known = rounds_known_to(self.request.auth)
        return super().filter_queryset(queryset.filter(round__in=known))


class YearAdhesionList(AcceptanceList):
    """Adhesions to a scheme's whole year. Each becomes an adhesion to a round at enrolment."""

    queryset = YearAdhesion.objects.select_related("scheme")
    serializer_class = YearAdhesionSerializer
    filterset_class = YearAdhesionFilter


class Adhere(TokenView):
    permission_classes = (LaboratoryToken,)

    @extend_schema(request=AdhereSerializer, responses={201: AdheredSerializer})
    def post(self, request: ApiRequest, pk: int) -> Response:
        """Laboratory: adhere and accept the rules. In a collaborative round this is a request."""
        made = adhere(
            round_=self.known_round(),
            laboratory=laboratory_of(request),
            rules=self.body(AdhereSerializer)["accept_rules_version"],
            actor=request.user,
        )
        which = "adhesion" if isinstance(made, Adhesion) else "year_adhesion"
        answer = {"adhesion": None, "year_adhesion": None, which: made}
        return Response(AdheredSerializer(answer).data, status.HTTP_201_CREATED)
