from django.urls import path

from reports.models.individual import IndividualDocument
from reports.views import individual as views

urlpatterns = [
    path(
        "enrolments/<int:pk>/individual-report/<slug:language>/",
        views.download,
        {"kind": IndividualDocument.Kind.REPORT},
        name="individual",
    ),
    path(
        "enrolments/<int:pk>/participation/<slug:language>/",
        views.download,
        {"kind": IndividualDocument.Kind.STATEMENT},
        name="participation",
    ),
    path("verify/", views.verify, name="verify"),
]
