from schemes.urls import catalogue, programme, rounds, subcontractors

urlpatterns = [
    *catalogue.urlpatterns,
    *programme.urlpatterns,
    *rounds.urlpatterns,
    *subcontractors.urlpatterns,
]
