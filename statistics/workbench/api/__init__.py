"""A laboratory's private workbench: conformity cases and validation studies."""

from django.urls import path

from workbench.api import cases, conformity, studies

urlpatterns = [
    path("conformity/", conformity.Conformity.as_view(), name="conformity"),
    path("cases/", cases.CaseList.as_view(), name="cases"),
    path("cases/<int:pk>/", cases.CaseDetail.as_view(), name="case"),
    path("cases/<int:pk>/results/", cases.CaseResults.as_view(), name="case_results"),
    path("cases/<int:pk>/withdraw/", cases.CaseWithdrawal.as_view(), name="case_withdraw"),
    path("cases/<int:pk>/pdf/", cases.CasePdf.as_view(), name="case_pdf"),
    path("studies/", studies.StudyList.as_view(), name="studies"),
    path("studies/<int:pk>/", studies.StudyDetail.as_view(), name="study"),
    path("studies/<int:pk>/file/", studies.StudyFile.as_view(), name="study_file"),
    path("studies/<int:pk>/assessment/", studies.Assessment.as_view(), name="study_assessment"),
    path("studies/<int:pk>/approve/", studies.Approval.as_view(), name="study_approve"),
    path("studies/<int:pk>/revise/", studies.Revision.as_view(), name="study_revise"),
    path("studies/<int:pk>/pdf/", studies.StudyPdf.as_view(), name="study_pdf"),
]
