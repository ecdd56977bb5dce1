from allauth.mfa.base.views import authenticate
from django.contrib import admin
from django.urls import URLPattern, URLResolver, include, path

from config.portal.urls import spanning


def app(name: str, *more: URLPattern) -> URLResolver:
    """The app's own routes, and `more`, in the app's namespace."""
    return path("", include(([path("", include(f"{name}.urls")), *more], name)))


urlpatterns = [
    path("", include("config.portal.urls")),
    app("accounts", *spanning.accounts),
    app("schemes", *spanning.schemes),
    app("enrolment", *spanning.enrolment),
    app("results"),
    app("evaluation", *spanning.evaluation),
    app("reports"),
    app("workbench"),
    path("api/v1/", include("config.api")),
    path("accounts/", include("allauth.account.urls")),
    # The other two-factor pages are our own, so that each change is audited.
    path("accounts/two-factor/", authenticate, name="mfa_authenticate"),
    path("admin/", admin.site.urls),
]
