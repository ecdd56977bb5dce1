from django.urls import path

from config.portal import home, rounds

urlpatterns = [
    path("home/", home.home, name="home"),
    path("rounds/", rounds.round_list, name="rounds"),
    path("rounds/<int:pk>/", rounds.overview, name="round"),
]
