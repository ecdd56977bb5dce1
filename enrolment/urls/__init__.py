from enrolment.urls import participation, rounds, shipments

urlpatterns = [*rounds.urlpatterns, *participation.urlpatterns, *shipments.urlpatterns]
