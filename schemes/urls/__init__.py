from schemes.urls import catalogue, material, rounds

app_name = "schemes"
urlpatterns = [*catalogue.urlpatterns, *material.urlpatterns, *rounds.urlpatterns]
