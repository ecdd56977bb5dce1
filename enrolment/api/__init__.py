"""The REST API for rounds, adhesions and enrolments."""

from django.urls import path

from enrolment.api import adhesions, enrolments, round_actions, rounds

ROUTES = [
    ("rounds/", rounds.RoundList, "rounds"),
    ("rounds/<int:pk>/", rounds.RoundDetail, "round"),
    ("rounds/<int:pk>/istru/<int:revision>/<str:language>/", rounds.IstruDownload, "round_istru"),
    ("rounds/<int:pk>/announce/", round_actions.Announce, "round_announce"),
    ("rounds/<int:pk>/enrol-all/", round_actions.EnrolAll, "round_enrol_all"),
    ("rounds/<int:pk>/istru/", round_actions.IssueIstru, "round_issue_istru"),
    ("rounds/<int:pk>/dispatch/", round_actions.Dispatch, "round_dispatch"),
    ("rounds/<int:pk>/dates/", round_actions.ChangeDates, "round_dates"),
    ("rounds/<int:pk>/adhere/", adhesions.Adhere, "round_adhere"),
    ("rounds/<int:pk>/enrol/", enrolments.EnrolItself, "round_enrol"),
    ("adhesions/", adhesions.AdhesionList, "adhesions"),
    ("year-adhesions/", adhesions.YearAdhesionList, "year_adhesions"),
    ("enrolments/", enrolments.EnrolmentList, "enrolments"),
    ("enrolments/<int:pk>/", enrolments.EnrolmentDetail, "enrolment"),
    ("enrolments/<int:pk>/receipt/", enrolments.Receipt, "enrolment_receipt"),
    ("enrolments/<int:pk>/cancel/", enrolments.Cancel, "enrolment_cancel"),
    ("enrolments/<int:pk>/ask-to-cancel/", enrolments.AskToCancel, "enrolment_ask_to_cancel"),
    (
        "enrolments/<int:pk>/cancellation-receipt/",
        enrolments.CancellationReceipt,
        "enrolment_cancellation_receipt",
    ),
]
urlpatterns = [path(route, view.as_view(), name=name) for route, view, name in ROUTES]
