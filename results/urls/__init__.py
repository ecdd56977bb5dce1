from results.urls import cylinders, grid

app_name = "results"
urlpatterns = [*cylinders.urlpatterns, *grid.urlpatterns]
