from django.urls import path

from workbench.views import cases

CASE = "workbench/cases/<int:pk>/"

urlpatterns = [
    path("workbench/cases/", cases.cases, name="cases"),
    path("workbench/cases/new/", cases.new_case, name="new_case"),
    path(CASE, cases.case, name="case"),
    path(f"{CASE}edit/", cases.edit_case, name="edit_case"),
    path(f"{CASE}withdraw/", cases.withdraw, name="withdraw_case_results"),
    path(f"{CASE}delete/", cases.delete, name="delete_case"),
    path(f"{CASE}statement.pdf", cases.statement, name="case_statement"),
    path(f"{CASE}statement/", cases.statement_with_counts, name="case_statement_with_counts"),
]
