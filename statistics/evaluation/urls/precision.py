from django.urls import path

from evaluation.views import precision

urlpatterns = [path("rounds/<int:pk>/evaluation/precision/", precision.precision, name="precision")]
