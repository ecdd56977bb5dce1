from django.urls import path

from results.views import grid, progress, submissions

urlpatterns = [
    path("enrolments/<int:pk>/results/", grid.grid, name="grid"),
    path("enrolments/<int:pk>/results/check/", grid.check, name="check"),
    path("enrolments/<int:pk>/results/autosave/", grid.autosave, name="autosave"),
    path("enrolments/<int:pk>/submissions/", submissions.submissions, name="submissions"),
    path(
        "enrolments/<int:pk>/submissions/<int:number>/", submissions.submissions, name="submission"
    ),
    path(
        "enrolments/<int:pk>/submissions/<int:number>/receipt/", submissions.receipt, name="receipt"
    ),
    path("rounds/<int:pk>/progress/", progress.progress, name="progress"),
    path("rounds/<int:pk>/progress/extend/", progress.extend, name="extend"),
    path("rounds/<int:pk>/progress/extend/<slug:code>/", progress.extend, name="extend_one"),
]
