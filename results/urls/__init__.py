from results.urls import cylinders, grid, uploads

urlpatterns = [*cylinders.urlpatterns, *grid.urlpatterns, *uploads.urlpatterns]
