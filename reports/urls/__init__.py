from reports.urls import appeals, corrections, exports, reports

app_name = "reports"
urlpatterns = [
    *appeals.urlpatterns,
    *corrections.urlpatterns,
    *exports.urlpatterns,
    *reports.urlpatterns,
]
