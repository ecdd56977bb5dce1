from django.urls import path

from enrolment.views import conduct, instructions

urlpatterns = [
    path("rounds/<int:pk>/istru/", instructions.instructions, name="instructions"),
    path(
        "rounds/<int:pk>/istru/preview/<slug:language>/",
        instructions.preview,
        name="instructions_preview",
    ),
    path(
        "rounds/<int:pk>/istru/<int:revision>/<slug:language>/",
        instructions.download,
        name="instructions_download",
    ),
    path("rounds/<int:pk>/dispatch/", conduct.dispatch, name="dispatch"),
    path("rounds/<int:pk>/dates/", conduct.dates, name="dates"),
    path("rounds/<int:pk>/cancel/", conduct.cancel, name="cancel_round"),
]
