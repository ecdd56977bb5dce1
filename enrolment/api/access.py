"""The pages' permissions, narrowed to the one capacity in which a token acts."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import generics
from rest_framework.permissions import BasePermission

from accounts.authentication import ApiRequest
from accounts.models import ApiToken, Laboratory
from enrolment.services.instructions import are_offered_instructions
from schemes.api.rounds import rounds_known_to
from schemes.models import Round
from schemes.permissions import staffs


class MaySeeNames(BasePermission):
    """A laboratory's token or the secretariat's. The view keeps to `own_rows`."""

    def has_permission(self, request: Any, view: Any) -> bool:
        return bool(request.auth and (request.auth.laboratory or request.user.is_secretariat))


def own_rows(rows: QuerySet[Any], token: ApiToken | None) -> QuerySet[Any]:
    """Those of the token's laboratory, or all for the secretariat. The schema has no token."""
    if token and token.laboratory:
        return rows.filter(laboratory=token.laboratory)
    return rows.all() if token and token.user.is_secretariat else rows.none()


def may_read_instructions(token: ApiToken, round_: Round) -> bool:
    if token.laboratory_id is None:
        return staffs(token.user, round_)
    return are_offered_instructions(Laboratory.objects.filter(pk=token.laboratory_id), round_)


class TokenView(generics.GenericAPIView):
    request: ApiRequest

    def known_round(self) -> Round:
        return get_object_or_404(rounds_known_to(self.request.auth), pk=self.kwargs["pk"])

    def body(self, serializer_class: type[Any]) -> dict[str, Any]:
        serializer = serializer_class(data=self.request.data)
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data
