from django.urls import include, path

from evaluation.runs.views import close

urlpatterns = [
    path("rounds/<int:pk>/close/", close, name="close"),
    path("", include("evaluation.review.urls")),
    path("", include("evaluation.history.urls")),
    path("", include("evaluation.corrective.urls")),
    path("", include("evaluation.series.urls")),
]
