from config.pages.urls import home, privacy, public, records

urlpatterns = [*home.urlpatterns, *privacy.urlpatterns, *public.urlpatterns, *records.urlpatterns]
