"""The routes that need no token: the schema, its reference, and the answer to a wrong address."""

from functools import cache
from typing import Any

from django.utils import translation
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


@cache
def _description() -> dict[str, Any]:
    with translation.override("en"):
        return SchemaGenerator().get_schema(public=True)


class OpenApi(SpectacularAPIView):
    """Anyone may ask for it and it is slow to work out, so each process does that once."""

    schema = None

    def get(self, request: Request, *args: object, **kwargs: object) -> Response:
        return Response(_description())


class Unknown(APIView):
    """Answers a mistyped address in the API's own shape."""

    schema = None
    authentication_classes = permission_classes = ()

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        raise NotFound
