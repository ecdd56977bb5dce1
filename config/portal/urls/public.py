from django.urls import path

from config.portal import calendar, public

urlpatterns = [
    path("", calendar.calendar, name="calendar"),
    path("calendar.ics", calendar.feed, name="calendar_feed"),
    path("calendar/rounds/<int:pk>/", calendar.round_page, name="calendar_round"),
    path("calendar/rounds/<int:pk>.ics", calendar.feed, name="calendar_round_feed"),
    path("calendar/<int:year>/payment-terms.pdf", calendar.payment_terms, name="payment_terms"),
    path("rules/", public.rules, name="rules"),
    path("rules/<int:number>/", public.rules, name="rules_version"),
    path("healthz", public.health, name="health"),
]
