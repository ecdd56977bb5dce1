from schemes.urls import catalogue, material, programme, rounds, subcontractors

app_name = "schemes"
urlpatterns = [
    *catalogue.urlpatterns,
    *material.urlpatterns,
    *programme.urlpatterns,
    *rounds.urlpatterns,
    *subcontractors.urlpatterns,
]
