"""The REST API's routes, under /api/v1/."""

from django.urls import path, re_path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.views import APIView

from accounts import api as accounts
from enrolment import api as enrolment
from evaluation import api as evaluation
from reports import api as reports
from results import api as results
from schemes import api as schemes


class Unknown(APIView):
    """Answers a mistyped address in the API's own shape."""

    schema = None
    authentication_classes = permission_classes = ()

    def initial(self, request: Request, *args: object, **kwargs: object) -> None:
        raise NotFound


app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *accounts.urlpatterns,
    *schemes.urlpatterns,
    *enrolment.urlpatterns,
    *results.urlpatterns,
    *evaluation.urlpatterns,
    *reports.urlpatterns,
    re_path(r"", Unknown.as_view(), name="unknown"),
]
