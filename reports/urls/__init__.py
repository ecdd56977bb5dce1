from reports.urls import appeals, corrections, exports, individual, reports, web

app_name = "reports"
urlpatterns = [
    *appeals.urlpatterns,
    *corrections.urlpatterns,
    *exports.urlpatterns,
    *individual.urlpatterns,
    *reports.urlpatterns,
    *web.urlpatterns,
]
