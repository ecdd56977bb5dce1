from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.forms import ReasonForm, SearchForm
from schemes.models import Round


class PeopleFilter(SearchForm):
    departed = forms.ChoiceField(
        label=_("Show"),
        required=False,
        choices=[("", _("All")), ("yes", _("Those who have left"))],
    )


class AnonymiseForm(forms.Form):
    understood = forms.BooleanField(label=_("I understand that this cannot be undone"))


class HandoverForm(ReasonForm):
    successor = forms.ModelChoiceField(User.objects.coordinators(), label=_("New coordinator"))
    leaving = forms.ModelMultipleChoiceField(
        User.objects.none(),
        label=_("Take off the round"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    field_order = ["successor", "leaving", "reason"]

    def __init__(self, round_: Round, **kwargs: Any) -> None:
        present = round_.coordinators.all()
        super().__init__(
            initial={"leaving": present.exclude(is_active=True, is_coordinator=True)}, **kwargs
        )
        cast(forms.ModelMultipleChoiceField, self.fields["leaving"]).queryset = present
