"""The public part of the REST API: schemes, the calendar and the rules."""

from django.urls import path

from schemes.api import public

urlpatterns = [
    path("schemes/", public.SchemeList.as_view(), name="schemes"),
    path("calendar/", public.Calendar.as_view(), name="calendar"),
    path("rules/", public.RulesList.as_view(), name="rules"),
]
