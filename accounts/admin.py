"""Django's admin site, cut down to the repair of a laboratory's details."""

# Imported first, so that what they register can be taken off the site.
import allauth.account.admin
import allauth.mfa.admin  # noqa: F401
import django.contrib.auth.admin  # noqa: F401
from allauth.account.decorators import secure_admin_login
from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django import forms
from django.contrib import admin
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import Group
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _
from django.views.generic import RedirectView

from accounts.forms import LaboratoryForm
from accounts.models import Laboratory
from core import audit

admin.site.unregister([Authenticator, EmailAddress, Group])
admin.site.site_header = admin.site.site_title = _("Repairs")
# Signing in and changing a password go through allauth, with its rate limits and second factor.
# The site's own form must not remain: it would let one administrator in as another, with no code.
admin.site.login = login_not_required(  # type: ignore[method-assign]
    secure_admin_login(RedirectView.as_view(pattern_name="admin:index"))
)
admin.site.password_change = RedirectView.as_view(  # type: ignore[method-assign,assignment]
    pattern_name="account_change_password"
)


@admin.register(Laboratory)
class LaboratoryAdmin(admin.ModelAdmin):
    form = LaboratoryForm
    list_display = search_fields = ("name", "tax_id")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Laboratory | None = None) -> bool:
        return False

    def save_model(
        self, request: HttpRequest, obj: Laboratory, form: forms.ModelForm, change: bool
    ) -> None:
        super().save_model(request, obj, form, change)
        actor = request.user if request.user.is_authenticated else None
        audit.record("laboratory.repaired", actor=actor, subject=obj, fields=form.changed_data)
