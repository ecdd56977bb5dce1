"""Which rounds a token may know of, and how lists of rounds are filtered."""

from django import forms
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from accounts.models import ApiToken
from schemes.models import Round, RoundKind, Stage


def rounds_known_to(token: ApiToken) -> QuerySet[Round]:
    """The public ones, and those of the token's laboratory or else of its user's staff roles."""
    if token.laboratory:
        own = Q(pk__in=token.laboratory.enrolments.values("round"))
    else:
        own = Q(pk__in=Round.objects.staffed_by(token.user))
    rounds = Round.objects.filter(Q(pk__in=Round.objects.public()) | own)
    return rounds.select_related("scheme")


def with_parameters(rounds: QuerySet[Round]) -> QuerySet[Round]:
    return rounds.prefetch_related("items", "parameters__item", "parameters__reference_method")


class IntegerFilter(filters.NumberFilter):
    """For ids too: a choice among rows would tell a hidden row from a missing one."""

    field_class = forms.IntegerField


class RoundFilter(filters.FilterSet):
    year = IntegerFilter()
    scheme = filters.CharFilter("scheme__code", "iexact", help_text="The scheme's code.")
    stage = filters.ChoiceFilter(choices=Stage.choices)
    kind = filters.ChoiceFilter(choices=RoundKind.choices)
