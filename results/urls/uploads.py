from django.urls import path

from results.views import uploads

urlpatterns = [
    path("enrolments/<int:pk>/results/template/", uploads.template, name="template"),
    path("enrolments/<int:pk>/results/upload/", uploads.upload, name="upload"),
]
