from reports.urls import appeals, corrections, reports

app_name = "reports"
urlpatterns = [*appeals.urlpatterns, *corrections.urlpatterns, *reports.urlpatterns]
