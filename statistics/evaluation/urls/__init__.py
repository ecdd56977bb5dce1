from evaluation.urls import precision, review

app_name = "evaluation"
urlpatterns = [*precision.urlpatterns, *review.urlpatterns]
