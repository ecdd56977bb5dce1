"""Issued reports for their readers, and drafts for a round's coordinators and experts."""

from django.urls import path

from reports.api import drafts, issued

urlpatterns = [
    path("reports/", issued.ReportList.as_view(), name="reports"),
    path("reports/<int:pk>/", issued.ReportDetail.as_view(), name="report"),
    path("reports/<int:pk>/results/", issued.ReportResults.as_view(), name="report_results"),
    path("reports/<int:pk>/pdf/<slug:language>/", issued.ReportPdf.as_view(), name="report_pdf"),
    path("rounds/<int:pk>/report/", drafts.Drafting.as_view(), name="round_report"),
    path("rounds/<int:pk>/report/draft/", drafts.DraftPdf.as_view(), name="round_report_draft"),
    path("rounds/<int:pk>/report/publish/", drafts.Publish.as_view(), name="round_report_publish"),
]
