from django.urls import path

from evaluation.series import views

urlpatterns = [
    path("series/", views.index, name="series"),
    path("series/parameters/<int:pk>/", views.parameter, name="series_parameter"),
    path("series/past/import/", views.import_past, name="import_past_round"),
    path("series/past/<int:pk>/", views.past_round, name="past_round"),
    path("series/past/<int:pk>/add/", views.add_past, name="add_past_round"),
    path("series/past/<int:pk>/remove/", views.remove_past, name="remove_past_round"),
]
