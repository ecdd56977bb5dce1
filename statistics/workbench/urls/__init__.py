from workbench.urls import cases, editors, studies

urlpatterns = [*cases.urlpatterns, *editors.urlpatterns, *studies.urlpatterns]
