from schemes.urls import catalogue, rounds

app_name = "schemes"
urlpatterns = [*catalogue.urlpatterns, *rounds.urlpatterns]
