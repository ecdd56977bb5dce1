from django.urls import path

from workbench.views import editors

urlpatterns = [
    path(
        "workbench/studies/<int:pk>/data/<slug:section>/",
        editors.edit_section,
        name="study_section",
    ),
]
