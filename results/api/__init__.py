from django.urls import path

from results.api import progress, sheets

ENROLMENT = "enrolments/<int:pk>/"
VERSION = f"{ENROLMENT}submissions/<int:number>/"

urlpatterns = [
    path(f"{ENROLMENT}grid/", sheets.GridView.as_view(), name="grid"),
    path(f"{ENROLMENT}draft/", sheets.DraftView.as_view(), name="draft"),
    path(f"{ENROLMENT}submissions/", sheets.SubmissionsView.as_view(), name="submissions"),
    path(VERSION, sheets.SubmissionView.as_view(), name="submission"),
    path(f"{VERSION}receipt/", sheets.ReceiptView.as_view(), name="submission_receipt"),
    path("rounds/<int:pk>/progress/", progress.ProgressView.as_view(), name="progress"),
    path("rounds/<int:pk>/extensions/", progress.ExtensionsView.as_view(), name="extensions"),
]
