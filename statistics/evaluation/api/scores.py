"""A laboratory's own scores, which it keeps when its membership lapses."""

from typing import Any

from django.db.models import F, Q, QuerySet
from django_filters import CharFilter, ChoiceFilter
from django_filters.rest_framework import FilterSet
from rest_framework import generics, serializers

from accounts.authentication import LaboratoryToken, laboratory_of
from core.api.fields import DecimalString
from evaluation.api.fields import IdFilter, one_of
from evaluation.api.outcomes import MeasurandSerializer, ScoredSerializer, measurand, scored
from evaluation.models import Score
from ptstats import Reason, Signal

BY_WORST_SIGNAL = {
    "A": Q(signal=Signal.ACTION) | Q(en_signal=Signal.ACTION),
    "W": Q(signal=Signal.WARNING, en_signal=""),
    "none": Q(signal="", en_signal="", score__isnull=False),
}


class ScoreSerializer(MeasurandSerializer, ScoredSerializer):
    """Statistics have the digits that the RdP prints; scores come from the unrounded ones."""

    round = serializers.IntegerField()
    scheme = serializers.CharField()
    round_number = serializers.IntegerField()
    lab = serializers.CharField(help_text="The laboratory's code in this round.")
    u = DecimalString(allow_null=True)
    reason = one_of(Reason, allow_null=True, help_text="Why a number has no score.")
    published_at = serializers.DateTimeField(help_text="Of the RdP, or of its latest supplement.")

    def to_representation(self, instance: Score) -> dict[str, Any]:
        card, round_ = instance.card, instance.enrolment.round
        row = {
            **measurand(card),
            **scored(card),
            "u": card.u,
            "round": round_.pk,
            "scheme": round_.scheme.code,
            "round_number": round_.number,
            "lab": instance.enrolment.code,
            "published_at": vars(instance)["published_at"],
        }
        return super().to_representation(row)


class ScoreFilter(FilterSet):
    round = IdFilter("enrolment__round")
    parameter = CharFilter(
        method="by_key", help_text="`diesel.density`, or `density` for that of every material."
    )
    signal = ChoiceFilter(
        method="by_signal",
        choices=[(key, key) for key in BY_WORST_SIGNAL],
        help_text="The worse of `signal` and `en_signal`; `none` for an adequate score.",
    )

    def by_key(self, scores: QuerySet[Score], _name: str, key: str) -> QuerySet[Score]:
        material, dot, parameter = key.partition(".")
        if not dot:
            return scores.filter(parameter__key=key)
        return scores.filter(parameter__item__key=material, parameter__key=parameter)

    def by_signal(self, scores: QuerySet[Score], _name: str, signal: str) -> QuerySet[Score]:
        return scores.filter(BY_WORST_SIGNAL[signal])


class ScoreList(generics.ListAPIView):
    """The laboratory's scores in force, the latest round first. A supplement replaces them."""

    permission_classes = [LaboratoryToken]
    serializer_class = ScoreSerializer
    filterset_class = ScoreFilter

    def get_queryset(self) -> QuerySet[Score]:
        if getattr(self, "swagger_fake_view", False):
            return Score.objects.none()
        return (
            Score.objects.in_force()
            .filter(enrolment__laboratory=laboratory_of(self.request))
            .annotate(published_at=F("evaluation__published_at"))  # without its frozen data
            .select_related("enrolment__round__scheme", "parameter__item")
            .order_by("-enrolment__round__deadline", "-enrolment", "parameter", "pk")
        )
