from typing import Any, cast

from django import forms
from django.utils.translation import gettext_lazy as _

from accounts.models import Laboratory, User
from core.forms import DateInput, SearchForm
from enrolment.models import Adhesion
from reports.appeals.models import Appeal
from reports.appeals.permissions import active_staff, possible_deciders
from schemes.models import Round


def _long_text(label: Any, help_text: Any = "", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=required,
        max_length=10_000,
        widget=forms.Textarea(attrs={"rows": 7}),
    )


def _offer(form: forms.Form, name: str, rows: Any) -> None:
    cast("forms.ModelChoiceField", form.fields[name]).queryset = rows


class LodgeForm(forms.Form):
    laboratory = forms.ModelChoiceField(Laboratory.objects.none(), label=_("Laboratory"))
    received_on = forms.DateField(label=_("Received on"), widget=DateInput)
    kind = forms.ChoiceField(
        label=_("What is it?"),
        widget=forms.RadioSelect,
        choices=[
            (Appeal.Kind.APPEAL, _("An appeal: a score or a decision should be reconsidered")),
            (Appeal.Kind.COMPLAINT, _("A complaint: the service fell short")),
        ],
    )
    round_ = forms.ModelChoiceField(
        Round.objects.none(),
        label=_("Round"),
        required=False,
        empty_label=_("Not about a round"),
        help_text=_(
            "Choose it whenever the case quotes results. The secretariat then cannot read the "
            "text until that round is published."
        ),
    )
    text = _long_text(
        _("What happened, and what should be done"),
        _("Do not name the laboratory or its people: the decider may know it by code alone."),
    )
    complained_of = forms.ModelMultipleChoiceField(
        User.objects.none(),
        label=_("People it concerns"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("They will not decide it. Nor will the round's coordinators and experts."),
    )

    def __init__(self, *, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        laboratories = Laboratory.objects.visible_to(user)
        rounds = Round.objects.filter(pk__in=Adhesion.objects.visible_to(user).values("round"))
        _offer(self, "laboratory", laboratories)
        _offer(self, "round_", rounds.select_related("scheme"))
        _offer(self, "complained_of", active_staff().filter(laboratories=None))
        if not user.is_secretariat:
            del self.fields["received_on"]
            if laboratories.count() == 1:
                self.fields["laboratory"].widget = forms.HiddenInput()


class StaffField(forms.ModelChoiceField):
    def label_from_instance(self, user: User) -> str:
        return f"{user} ({', '.join(str(role.label) for role in user.roles)})"


class AssignForm(forms.Form):
    decider = StaffField(User.objects.none(), label=_("Decider"), widget=forms.RadioSelect)

    def __init__(self, *, appeal: Appeal, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        _offer(self, "decider", possible_deciders(appeal))


class DecisionForm(forms.Form):
    upheld = forms.TypedChoiceField(
        label=_("Outcome"),
        widget=forms.RadioSelect,
        choices=[
            (state.value, state.label) for state in (Appeal.State.UPHELD, Appeal.State.REJECTED)
        ],
        coerce=lambda state: state == Appeal.State.UPHELD,
    )
    reasons = _long_text(_("Reasons"), _("The laboratory will read them."))
    instruction = _long_text(
        _("Instruction to the round's coordinators"),
        _(
            "Needed if the appeal is upheld. They see only this and the code, so say in full "
            "what must change, and do not name the laboratory."
        ),
        required=False,
    )

    def __init__(self, *, appeal: Appeal, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if not appeal.instructs_coordinators:
            del self.fields["instruction"]


class TextForm(forms.Form):
    text = _long_text(
        "", _("It goes on the timeline, where the laboratory and the decider read it.")
    )

    def __init__(self, *, label: str, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["text"].label = label


class FilterForm(SearchForm):
    kind = forms.ChoiceField(
        label=_("Kind"), required=False, choices=[("", _("All")), *Appeal.Kind.choices]
    )
    state = forms.ChoiceField(
        label=_("State"),
        required=False,
        choices=[("", _("All")), ("open", _("Awaiting a decision")), *Appeal.State.choices],
    )
