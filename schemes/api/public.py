"""What needs no token."""

from django.db.models import QuerySet
from rest_framework import generics

from schemes.api import serializers
from schemes.api.rounds import RoundFilter, with_parameters
from schemes.models import Round, RulesVersion, Scheme


class PublicList(generics.ListAPIView):
    authentication_classes = permission_classes = ()


class SchemeList(PublicList):
    """The schemes that have a round in the public calendar."""

    serializer_class = serializers.SchemeSerializer

    def get_queryset(self) -> QuerySet[Scheme]:
        return Scheme.objects.filter(pk__in=Round.objects.in_calendar().values("scheme"))


class Calendar(PublicList):
    """The public calendar, by date of dispatch. A round at the stage `draft` is only planned."""

    serializer_class = serializers.CalendarRoundSerializer
    filterset_class = RoundFilter

    def get_queryset(self) -> QuerySet[Round]:
        rounds = Round.objects.in_calendar().select_related("scheme")
        return with_parameters(rounds).order_by("dispatch_on", "id")


class RulesList(PublicList):
    """The rules that an adhesion accepts. The first version listed is the one in force."""

    serializer_class = serializers.RulesVersionSerializer
    queryset = RulesVersion.objects.all()
