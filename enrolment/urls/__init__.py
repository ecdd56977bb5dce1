from enrolment.urls import conduct, participation

app_name = "enrolment"
urlpatterns = [*participation.urlpatterns, *conduct.urlpatterns]
