from django.urls import path

from config.pages import home, public, rounds

urlpatterns = [
    path("", public.calendar, name="calendar"),
    path("rules/", public.rules, name="rules"),
    path("healthz", public.health, name="health"),
    path("home/", home.home, name="home"),
    path("rounds/", rounds.round_list, name="rounds"),
    path("rounds/<int:pk>/", rounds.overview, name="round"),
]
