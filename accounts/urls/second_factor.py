from django.urls import path

from accounts.views import second_factor

urlpatterns = [
    path("profile/two-factor/", second_factor.overview, name="second_factor"),
    path("profile/two-factor/on/", second_factor.turn_on, name="second_factor_on"),
    path("profile/two-factor/off/", second_factor.turn_off, name="second_factor_off"),
    path("profile/two-factor/codes/", second_factor.renew_codes, name="second_factor_codes"),
    path("people/<int:pk>/two-factor/reset/", second_factor.reset, name="second_factor_reset"),
]
