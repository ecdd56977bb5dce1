from django.urls import path

from evaluation.views import series

urlpatterns = [
    path("series/", series.index, name="series"),
    path("series/parameters/<int:pk>/", series.parameter, name="series_parameter"),
    path("series/past/import/", series.import_past, name="import_past_round"),
    path("series/past/<int:pk>/", series.past_round, name="past_round"),
    path("series/past/<int:pk>/add/", series.add_past, name="add_past_round"),
    path("series/past/<int:pk>/remove/", series.remove_past, name="remove_past_round"),
]
