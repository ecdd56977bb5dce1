"""A subcontractor, its qualification, and the choice of who does what in a round."""

from typing import Any

from django import forms
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.forms import DateInput, PdfField
from schemes.models import Round
from schemes.models.subcontractors import Activity, Subcontractor


class SubcontractorForm(forms.ModelForm):
    class Meta:
        model = Subcontractor
        fields = ["name", "contact"]
        help_texts = {"name": _("It is printed in the RdP of the rounds that it works on.")}
        widgets = {"contact": forms.Textarea({"rows": 3})}


class QualificationForm(forms.Form):
    fieldsets = [("", ["activities", ("starts_on", "ends_on")])]

    activities = forms.MultipleChoiceField(
        label=_("Activities"), choices=Activity.choices, widget=forms.CheckboxSelectMultiple
    )
    starts_on = forms.DateField(label=_("Qualified from"), widget=DateInput)
    ends_on = forms.DateField(label=_("Qualified until"), widget=DateInput)
    evidence = forms.CharField(
        label=_("Evidence"),
        help_text=_("For example an audit, or an accreditation with its number and scope."),
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
    )
    pdf = PdfField(label=_("Certificate or audit report (PDF)"), required=False)


class WorkForm(forms.Form):
    """For each activity, it offers those who were ever qualified for it, and cleans to `work`."""

    def __init__(self, *, round_: Round, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.day = round_.dispatch_on
        self.known = Subcontractor.objects.prefetch_related("qualifications").in_bulk()
        present = list(round_.subcontracts.all())
        for activity in Activity:
            choices = [
                (one.pk, self._label(one, activity))
                for one in self.known.values()
                if any(q.activity == activity for q in one.qualifications.all())
            ]
            if choices:
                self.fields[activity.value] = forms.TypedMultipleChoiceField(
                    label=activity.label,
                    choices=choices,
                    coerce=int,
                    initial=[one.subcontractor_id for one in present if one.activity == activity],
                    required=False,
                    widget=forms.CheckboxSelectMultiple,
                )

    def _label(self, subcontractor: Subcontractor, activity: str) -> str:
        until = subcontractor.qualified_until(activity, self.day)
        if until:
            text = gettext("%(name)s (qualified until %(day)s)")
        else:
            text = gettext("%(name)s (not qualified on %(day)s)")
        return text % {"name": subcontractor, "day": date_format(until or self.day)}

    def clean(self) -> dict[str, Any]:
        chosen = self.cleaned_data.items()
        return {"work": {activity: [self.known[pk] for pk in pks] for activity, pks in chosen}}
