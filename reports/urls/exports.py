from django.urls import re_path

from reports.views import exports

PK = "(?P<pk>[0-9]+)"
EXTENSION = r"\.(?P<extension>xlsx|csv)"

urlpatterns = [
    re_path(f"^exports/reports/{PK}{EXTENSION}$", exports.report_table, name="export_table"),
    re_path(f"^exports/enrolments/{PK}{EXTENSION}$", exports.round_scores, name="export_scores"),
    re_path(f"^exports/laboratories/{PK}{EXTENSION}$", exports.all_scores, name="export_history"),
]
