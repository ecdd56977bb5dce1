from django.urls import path

from config.pages import public

urlpatterns = [
    path("", public.calendar, name="calendar"),
    path("rules/", public.rules, name="rules"),
    path("healthz", public.health, name="health"),
]
