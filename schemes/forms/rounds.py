"""The forms that create a round and set it up."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from core.forms import DateInput, DateTimeInput, DecimalField
from core.times import LocalTimeField
from schemes.models import Material, Parameter, Round, Scheme
from schemes.readiness import DATES, date_problems
from schemes.services.rounds import NOTES, SETTINGS


class DatesForm(forms.ModelForm):
    fieldsets: list[Any] = [
        (
            _("Dates"),
            [
                ("adhesion_closes_on", "dispatch_on"),
                ("enrolment_opens_on", "enrolment_closes_on"),
                ("testing_ends_on", "deadline"),
                "report_due_on",
            ],
        )
    ]

    class Meta:
        model = Round
        fields = list(DATES)
        widgets = {**dict.fromkeys(DATES, DateInput), "deadline": DateTimeInput}
        field_classes = {"deadline": LocalTimeField}
        help_texts = {"testing_ends_on": _("Only if testing must end before results are due.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        window = ("enrolment_opens_on", "enrolment_closes_on")
        for name in window:
            if self.instance.enrolled_by == Round.Actor.LABORATORY:
                self.fields[name].required = True
            elif not getattr(self.instance, name):
                del self.fields[name]

    def clean(self) -> dict[str, Any]:
        super().clean()
        for name, cause in date_problems(self.cleaned_data).items():
            self.add_error(name, cause)
        return self.cleaned_data


class NewRoundForm(DatesForm):
    """Its `instance` is an unsaved round that says who enrols."""

    fieldsets = [("", ["number"]), *DatesForm.fieldsets]

    class Meta(DatesForm.Meta):
        fields = ["number", *DATES]


class ParameterChoiceField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, parameters: QuerySet[Parameter], **kwargs: Any) -> None:
        in_full = parameters.select_related("reference_method").prefetch_related("statements")
        super().__init__(in_full, **kwargs)

    def label_from_instance(self, obj: Any) -> str:
        lack = "" if obj.statements.all() else _("no precision statement yet")
        return " · ".join(str(part) for part in (obj, obj.unit, obj.reference_method, lack) if part)


class CatalogueRoundForm(NewRoundForm):
    """A list of parameters to tick for each material. Together they are `parameters`."""

    def __init__(self, *args: Any, materials: list[Material], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.lists = [f"material_{material.pk}" for material in materials]
        self.fieldsets = [*self.fieldsets, (_("Parameters"), self.lists)]
        on_offer = Parameter.objects.filter(is_retired=False)
        for name, material in zip(self.lists, materials, strict=True):
            choices = on_offer.filter(material=material)
            self.fields[name] = ParameterChoiceField(choices, label=str(material))

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        data["parameters"] = [ticked for name in self.lists for ticked in data.pop(name, ())]
        return data


class MaterialsForm(forms.Form):
    materials = forms.ModelMultipleChoiceField(
        Material.objects.none(),
        label=_("Materials"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": _("Tick at least one material.")},
    )

    def __init__(self, *args: Any, scheme: Scheme, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.auto_id = f"scheme_{scheme.pk}_%s"  # one page shows a form for each scheme
        self.scheme = scheme
        field: Any = self.fields["materials"]
        field.queryset = scheme.materials.filter(parameters__is_retired=False).distinct()


class SettingsForm(forms.ModelForm):
    fieldsets = [
        (_("Round"), [("number", "year"), ("kind", "client")]),
        (
            _("Scoring"),
            ["rule_set", ("alpha", "max_outliers"), ("r_factor", "replicates"), "asks_uncertainty"],
        ),
        (_("Taking part"), ["adhesion_mode", ("enrolled_by", "cancelled_by")]),
    ]

    class Meta:
        model = Round
        fields = ["number", "year", *SETTINGS]
        field_classes = {"alpha": DecimalField}
        help_texts = {
            "client": _("For a commissioned round."),
            "alpha": _("Of the GESD outlier test."),
            "max_outliers": _("Leave it empty for a fifth of the results, and at least 2."),
            "replicates": _("Determinations for each parameter."),
            "asks_uncertainty": _("En is given only against certified values."),
        }


class PeopleForm(forms.ModelForm):
    class Meta:
        model = Round
        fields = ["coordinators", "experts"]
        widgets = dict.fromkeys(fields, forms.CheckboxSelectMultiple)
        help_texts = {"coordinators": _("If you untick yourself, you can no longer edit it.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, role in (
            ("coordinators", Q(is_coordinator=True)),
            ("experts", Q(is_expert=True)),
        ):
            field: Any = self.fields[name]
            field.queryset = User.objects.filter(role, is_active=True)


class NotesForm(forms.ModelForm):
    class Meta:
        model = Round
        fields = list(NOTES)
        help_texts = {"notes": _("Printed at the end of the ISTRU.")}
