"""Every error of the API has one shape: `{"error": {"code", "message", "details"}}`."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions, serializers, status
from rest_framework.response import Response

from core.errors import BadInput, Damaged, Refused, Unavailable

# The framework raises these before it counts a request, so wrong tokens would have no limit.
TURNED_AWAY = (
    exceptions.NotAuthenticated,
    exceptions.AuthenticationFailed,
    exceptions.PermissionDenied,
)


@dataclass(frozen=True)
class Detail:
    """One fault. `row` counts the entries of the list that was sent, from 1."""

    message: str
    field: str | None = None
    row: int | None = None
    parameter: str | None = None
    code: str = "invalid"


class ApiError(Exception):
    def __init__(
        self, message: object, *, code: str, status: int, details: Sequence[Detail] = ()
    ) -> None:
        super().__init__(str(message))
        self.code, self.status, self.details = code, status, details

    def as_data(self) -> dict[str, Any]:
        details = [asdict(detail) for detail in self.details]
        return {"error": {"code": self.code, "message": str(self), "details": details}}


class ErrorDetailSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    parameter = serializers.CharField(allow_null=True)
    code = serializers.CharField()


class ErrorBodySerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    details = ErrorDetailSerializer(many=True)


class ErrorSerializer(serializers.Serializer):
    error = ErrorBodySerializer()


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, TURNED_AWAY):
        error = _throttled(context["view"]) or error
    elif isinstance(error, Http404):
        error = exceptions.NotFound()
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied()
    known = _as_api_error(error)
    if known is None:
        return None
    response = Response(known.as_data(), known.status)
    if challenge := getattr(error, "auth_header", None):
        response["WWW-Authenticate"] = challenge
    if wait := getattr(error, "wait", None):
        response["Retry-After"] = str(wait)
    return response


def _throttled(view: Any) -> exceptions.Throttled | None:
    try:
        view.check_throttles(view.request)
    except exceptions.Throttled as error:
        return error
    return None


def _as_api_error(error: Exception) -> ApiError | None:
    match error:
        case ApiError():
            return error
        case Unavailable():
            return ApiError(error, code="unavailable", status=status.HTTP_503_SERVICE_UNAVAILABLE)
        case Damaged():
            return ApiError(error, code="damaged", status=status.HTTP_500_INTERNAL_SERVER_ERROR)
        case Refused():
            return ApiError(error, code="refused", status=status.HTTP_409_CONFLICT)
        case BadInput():
            return ApiError(error, code="invalid", status=status.HTTP_400_BAD_REQUEST)
        case RequestDataTooBig():
            return ApiError(_("The request is too large."), code="too_large", status=413)
        case exceptions.ValidationError():
            message, details = _("The request has errors."), list(_details(error.detail))
            return ApiError(message, code="invalid", status=error.status_code, details=details)
        case exceptions.APIException():
            return ApiError(error.detail, code=error.default_code, status=error.status_code)
    return None


def _details(found: Any, field: str | None = None, row: int | None = None) -> Iterator[Detail]:
    """Flatten a serializer's nested errors."""
    if isinstance(found, exceptions.ErrorDetail):
        yield Detail(str(found), field, row, code=found.code or "invalid")
        return
    for key, inner in found.items() if isinstance(found, dict) else enumerate(found):
        if isinstance(key, str):
            yield from _details(inner, field if key == "non_field_errors" else key, row)
        elif isinstance(inner, exceptions.ErrorDetail):
            yield from _details(inner, field, row)
        else:
            yield from _details(inner, field, row or key + 1)
