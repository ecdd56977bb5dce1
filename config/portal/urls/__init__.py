from config.portal.urls import home, privacy, public, records, status

urlpatterns = [
    *home.urlpatterns,
    *privacy.urlpatterns,
    *public.urlpatterns,
    *records.urlpatterns,
    *status.urlpatterns,
]
