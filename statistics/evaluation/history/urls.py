from django.urls import path

from evaluation.history.views import over_time

urlpatterns = [
    path("history/", over_time.history, name="history"),
    path("history/parameters/<int:pk>/", over_time.parameter, name="history_parameter"),
    path("history/record.pdf", over_time.dossier, name="dossier"),
    path("history/record/", over_time.dossier_options, name="dossier_options"),
]
