from django.urls import path

from reports.views import reports as views

urlpatterns = [
    path("rounds/<int:pk>/report/", views.round_report, name="round"),
    path("rounds/<int:pk>/report/draft/", views.draft, name="draft"),
    path("rounds/<int:pk>/report/publish/", views.publish, name="publish"),
    path("reports/", views.report_list, name="list"),
    path("reports/<int:pk>/<slug:language>/", views.download, name="download"),
]
