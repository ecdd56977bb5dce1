from django.urls import path

from evaluation.views import actions, history

ACTION = "history/actions/<int:pk>/<int:parameter_id>/"

urlpatterns = [
    path("history/", history.history, name="history"),
    path("history/parameters/<int:pk>/", history.parameter, name="history_parameter"),
    path("history/record.pdf", history.dossier, name="dossier"),
    path("history/record/", history.dossier_options, name="dossier_options"),
    path("history/actions/", actions.actions, name="actions"),
    path(ACTION, actions.action, name="action"),
    path(f"{ACTION}reopen/", actions.reopen, name="reopen_action"),
]
