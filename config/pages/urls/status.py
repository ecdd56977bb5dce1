from django.urls import path

from config.status import views

urlpatterns = [path("status/", views.status, name="status")]
