from workbench.urls import cases, editors, studies

app_name = "workbench"
urlpatterns = [*cases.urlpatterns, *editors.urlpatterns, *studies.urlpatterns]
