"""The forms of a year's programme, and of the rules."""

from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.forms import PdfField
from schemes.models import Round, RoundKind, Stage
from schemes.models.programme import Programme, last_public_year
from schemes.services.programme import dates_a_year_on, left_to_copy


class SourcesField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Round) -> str:
        return _("%(round)s (%(materials)s): new dispatch on %(day)s") % {
            "round": obj,
            "materials": ", ".join(map(str, obj.items.all())),
            "day": date_format(dates_a_year_on(obj)["dispatch_on"]),
        }


class CopyForm(forms.Form):
    sources = SourcesField(
        Round.objects.none(),
        label=_("Rounds to copy"),
        help_text=_("Cancelled and collaborative rounds start unticked."),
    )
    stand_in = forms.ModelChoiceField(
        User.objects.filter(is_active=True, is_coordinator=True),
        label=_("Stand-in coordinator"),
        help_text=_("Takes only the rounds whose coordinators have all left."),
        required=False,
    )
    is_planned = forms.BooleanField(
        label=_("Show the copies in the calendar as planned"), required=False
    )

    def __init__(self, *, year: int, **kwargs: Any) -> None:
        offered = left_to_copy(year)
        usual = offered.filter(kind=RoundKind.REGULAR).exclude(stage=Stage.CANCELLED)
        # Once the year is public, unchecked dates would be seen at once.
        initial = {"sources": list(usual), "is_planned": year > last_public_year()}
        super().__init__(initial=initial, **kwargs)
        field: Any = self.fields["sources"]
        field.queryset = offered.prefetch_related("items")


class TermsForm(forms.Form):
    terms = forms.CharField(
        label=_("Payment terms in English"), required=False, widget=forms.Textarea
    )
    terms_it = forms.CharField(
        label=_("Payment terms in Italian"), required=False, widget=forms.Textarea
    )
    pdf = PdfField(
        label=_("Attachment (PDF)"),
        help_text=_("Anyone can download it. It replaces the present one."),
        required=False,
        most_mb=10,
    )
    remove_pdf = forms.BooleanField(label=_("Remove the present attachment"), required=False)
    # Here only so that a colleague's new attachment is not replaced or removed unseen.
    attachment = forms.CharField(
        label=_("Attachment (PDF)"), required=False, widget=forms.HiddenInput
    )

    def __init__(self, *, programme: Programme, **kwargs: Any) -> None:
        initial = {
            "terms": programme.terms,
            "terms_it": programme.terms_it,
            "attachment": programme.attachment_id,
        }
        super().__init__(initial=initial, **kwargs)
        if not programme.attachment_id:
            del self.fields["remove_pdf"]

    def clean(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "attachment"}


class RulesForm(forms.Form):
    replaces = forms.IntegerField(widget=forms.HiddenInput, min_value=0)
    text = forms.CharField(label=_("Rules in English"), widget=forms.Textarea({"rows": 18}))
    text_it = forms.CharField(
        label=_("Rules in Italian"), required=False, widget=forms.Textarea({"rows": 18})
    )
