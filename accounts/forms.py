from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import password_validation
from django.utils.translation import gettext_lazy as _

from accounts.models import DeliveryAddress, Laboratory, Role
from accounts.selectors import Standing
from core.forms import DateInput, ReasonForm, SearchForm
from core.models import Organiser

ROLE_CHOICES = [
    (Role.SECRETARIAT, _("Secretariat: laboratories, membership, enrolment and shipments")),
    (Role.COORDINATOR, _("Coordinator: prepares, evaluates and publishes assigned rounds")),
    (Role.EXPERT, _("Expert: advises on assigned rounds, by code only")),
    (Role.ADMINISTRATOR, _("Administrator: staff accounts and the organiser's details")),
]


class LaboratoryFilter(SearchForm):
    standing = forms.ChoiceField(
        label=_("Membership"), required=False, choices=[("", _("All")), *Standing.choices]
    )


class LaboratoryForm(forms.ModelForm):
    class Meta:
        model = Laboratory
        fields = ["name", "address", "tax_id", "language"]
        widgets = {"address": forms.Textarea({"rows": 3})}


class DeliveryAddressForm(forms.ModelForm):
    fieldsets = [("", ["addressee", "address", ("contact", "telephone"), "in_use"])]

    class Meta:
        model = DeliveryAddress
        fields = ["addressee", "address", "contact", "telephone", "in_use"]
        widgets = {"address": forms.Textarea({"rows": 3}), "telephone": forms.TelInput}
        help_texts = {
            "address": _("Street, postcode, town and country, as the courier needs them."),
            "in_use": _("One address is in use at a time. Parcels already sent are not diverted."),
        }


class MembershipForm(forms.Form):
    starts_on = forms.DateField(label=_("First day"), widget=DateInput)
    ends_on = forms.DateField(label=_("Last day"), widget=DateInput)

    fieldsets = [("", [("starts_on", "ends_on")])]


class RenewalForm(forms.Form):
    ends_on = forms.DateField(label=_("New last day"), widget=DateInput)


class RenewalsForm(RenewalForm):
    laboratories = forms.ModelMultipleChoiceField(
        Laboratory.objects.all(),
        label=_("Laboratories"),
        error_messages={"required": _("Tick at least one laboratory.")},
    )


class EndMembershipForm(ReasonForm):
    ends_on = forms.DateField(
        label=_("Last day"), help_text=_("Choose yesterday to end it at once."), widget=DateInput
    )

    field_order = ["ends_on", "reason"]


class InvitationForm(forms.Form):
    email = forms.EmailField(label=_("E-mail address"), max_length=254)
    language = forms.ChoiceField(label=_("Language of the invitation"), choices=settings.LANGUAGES)


class ManagerForm(forms.Form):
    is_manager = forms.BooleanField(
        label=_("Manager"),
        help_text=_("A manager invites and removes users, and keeps the delivery addresses."),
        required=False,
    )


class ColleagueInvitationForm(ManagerForm, InvitationForm):
    pass


class StaffInvitationForm(InvitationForm):
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=ROLE_CHOICES, widget=forms.CheckboxSelectMultiple
    )


class StaffForm(forms.Form):
    roles = forms.MultipleChoiceField(
        label=_("Roles"), choices=ROLE_CHOICES, widget=forms.CheckboxSelectMultiple, required=False
    )
    is_active = forms.BooleanField(
        label=_("May sign in"),
        help_text=_(
            "Untick this when someone leaves. What they did stays on record, "
            "and their invitations that are not yet accepted stop working."
        ),
        required=False,
    )


class NameForm(forms.Form):
    name = forms.CharField(
        label=_("Your name"), max_length=150, widget=forms.TextInput({"autocomplete": "name"})
    )


class ProfileForm(NameForm):
    language = forms.ChoiceField(
        label=_("Language"), help_text=_("For pages and e-mail."), choices=settings.LANGUAGES
    )


class NewAccountForm(NameForm):
    password = forms.CharField(
        label=_("Password"),
        help_text=password_validation.password_validators_help_text_html(),
        validators=[password_validation.validate_password],
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )
    password_again = forms.CharField(
        label=_("Password again"),
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )

    def clean(self) -> dict[str, Any]:
        again = self.cleaned_data.pop("password_again", None)
        if again and again != self.cleaned_data.get("password", again):
            self.add_error("password_again", _("The two passwords differ."))
        return self.cleaned_data


class OrganiserForm(forms.ModelForm):
    new_logo = forms.FileField(
        label=_("Logo"),
        help_text=_("PNG, JPEG, WebP or GIF. It appears on pages and on new documents."),
        required=False,
        widget=forms.FileInput({"accept": "image/png,image/jpeg,image/webp,image/gif"}),
    )
    remove_logo = forms.BooleanField(label=_("Remove the present logo"), required=False)

    class Meta:
        model = Organiser
        fields = ["name", "address", "email", "accreditation"]
        widgets = {"address": forms.Textarea({"rows": 3})}
        help_texts = {
            "email": _("Replies to the portal's e-mail go here."),
            "accreditation": _("Shown as typed. Leave it empty unless you hold an accreditation."),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not self.instance.has_logo:
            del self.fields["remove_logo"]
