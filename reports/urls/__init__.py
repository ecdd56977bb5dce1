from django.urls import include, path

urlpatterns = [
    path("", include("reports.appeals.urls")),
    path("", include("reports.corrections.urls")),
    path("", include("reports.urls.exports")),
    path("", include("reports.urls.individual")),
    path("", include("reports.urls.reports")),
    path("", include("reports.web.urls")),
]
