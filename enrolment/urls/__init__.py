from enrolment.urls import conduct, participation, shipments

app_name = "enrolment"
urlpatterns = [*conduct.urlpatterns, *participation.urlpatterns, *shipments.urlpatterns]
