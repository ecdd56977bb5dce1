"""The REST API's routes, under /api/v1/."""

from django.urls import path, re_path
from drf_spectacular.views import SpectacularSwaggerSplitView

from accounts import api as accounts
from core.api.views import OpenApi, Unknown
from enrolment import api as enrolment
from evaluation import api as evaluation
from reports import api as reports
from results import api as results
from schemes import api as schemes
from workbench import api as workbench

app_name = "api"
urlpatterns = [
    # No database can look up a NUL character, or an id past 64 bits.
    re_path(r"\x00|[0-9]{19}", Unknown.as_view(), name="unknown"),
    path("schema/", OpenApi.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *accounts.urlpatterns,
    *schemes.urlpatterns,
    *enrolment.urlpatterns,
    *results.urlpatterns,
    *evaluation.urlpatterns,
    *reports.urlpatterns,
    *workbench.urlpatterns,
    re_path(r"", Unknown.as_view(), name="unknown"),
]
