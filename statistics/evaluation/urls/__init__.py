from evaluation.urls import history, precision, review, series

app_name = "evaluation"
urlpatterns = [
    *history.urlpatterns,
    *precision.urlpatterns,
    *review.urlpatterns,
    *series.urlpatterns,
]
