from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import OpenApiResponse

from core.api.errors import ErrorSerializer

ERRORS = {
    "400": "The request has errors; `details` names each row and field.",
    "401": "The token is missing, expired or revoked.",
    "403": "The token's role may not do this.",
    "404": "There is no such thing, or the token may not see it.",
    "409": "The rules do not allow this now, or the data sent is stale.",
    "413": "The request is too large.",
    "415": "The body is not JSON.",
    "429": "Too many requests; `Retry-After` says how long to wait.",
    "503": "The document store is not working; nothing was saved.",
}


class Schema(AutoSchema):
    """Adds the errors, which every operation shares."""

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        errors = {
            code: self._get_response_for_code(
                OpenApiResponse(ErrorSerializer, text), code, ["application/json"]
            )
            for code, text in ERRORS.items()
        }
        return {**errors, **super()._get_response_bodies(direction)}
