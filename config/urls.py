from allauth.mfa.base.views import authenticate
from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("config.pages.urls")),
    path("", include("accounts.urls")),
    path("", include("schemes.urls")),
    path("", include("enrolment.urls")),
    path("", include("results.urls")),
    path("", include("evaluation.urls")),
    path("", include("reports.urls")),
    path("", include("workbench.urls")),
    path("api/v1/", include("config.api")),
    path("accounts/", include("allauth.account.urls")),
    # The other two-factor pages are our own, so that each change is audited.
    path("accounts/two-factor/", authenticate, name="mfa_authenticate"),
    path("admin/", admin.site.urls),
]
