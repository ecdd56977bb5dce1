from django.urls import path

from enrolment.views import announced, exclusions, instructions, rescheduling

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
    path("rounds/<int:pk>/dates/", announced.dates, name="dates"),
    path("rounds/<int:pk>/cancel/", announced.cancel, name="cancel_round"),
    path("rounds/<int:pk>/material/reschedule/", rescheduling.rescheduling, name="reschedule"),
    path("rounds/<int:pk>/exclusions/", exclusions.exclusions, name="exclusions"),
    path("rounds/<int:pk>/exclusions/new/", exclusions.exclude, name="exclude"),
    path("rounds/<int:pk>/exclusions/<slug:code>/reverse/", exclusions.reinstate, name="reinstate"),
]
