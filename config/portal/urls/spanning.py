"""Pages of one app that also show something of a later one, which is handed to their views here.

Each list joins the namespace of the app that it is named after.
"""

from django.urls import path

from accounts.views.administration import staff, staff_edit
from config.portal.privacy.handover import orphaned_rounds
from enrolment.material.urls import urlpatterns as material_checks
from enrolment.views.announced import dispatch
from evaluation.history.views.one_round import scores
from evaluation.review.views.desk import review
from evaluation.review.views.precision import precision
from reports.selectors import latest_issued, readable_draft
from results.certificates import laboratories_without_cylinder

ORPHANED = {"orphaned": orphaned_rounds}
CYLINDERS = {"without_cylinder": laboratories_without_cylinder}
DRAFT = {"draft_of": readable_draft}

accounts = [
    path("staff/", staff, ORPHANED, name="staff"),
    path("staff/<int:pk>/", staff_edit, ORPHANED, name="staff_edit"),
]
schemes = material_checks
enrolment = [path("rounds/<int:pk>/dispatch/", dispatch, CYLINDERS, name="dispatch")]
evaluation = [
    path("rounds/<int:pk>/evaluation/", review, DRAFT, name="review"),
    path("rounds/<int:pk>/evaluation/precision/", precision, DRAFT, name="precision"),
    path("enrolments/<int:pk>/scores/", scores, {"report_of": latest_issued}, name="scores"),
]
