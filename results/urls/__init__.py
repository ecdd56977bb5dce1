from results.urls import cylinders, grid, uploads

app_name = "results"
urlpatterns = [*cylinders.urlpatterns, *grid.urlpatterns, *uploads.urlpatterns]
