from django.urls import path

from reports.corrections import views

urlpatterns = [
    path("rounds/<int:pk>/corrections/", views.corrections, name="corrections"),
    path("rounds/<int:pk>/corrections/new/", views.correct, name="correct"),
    path(
        "rounds/<int:pk>/corrections/<int:correction_pk>/discard/",
        views.discard,
        name="discard_correction",
    ),
]
