from django.urls import path

from config.portal.status import views

urlpatterns = [path("status/", views.status, name="status")]
