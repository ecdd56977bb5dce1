from django.urls import path

from evaluation.corrective import views

ACTION = "history/actions/<int:pk>/<int:parameter_id>/"

urlpatterns = [
    path("history/actions/", views.actions, name="actions"),
    path(ACTION, views.action, name="action"),
    path(f"{ACTION}reopen/", views.reopen, name="reopen_action"),
]
