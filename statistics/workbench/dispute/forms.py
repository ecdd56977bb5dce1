"""The forms of a dispute."""

from itertools import groupby
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField
from evaluation.history.selectors import Period, method_tally
from evaluation.history.views.over_time import PeriodForm
from schemes.models import Method, PrecisionStatement
from workbench.dispute.catalogue import method_of, offered_statements, terms_from
from workbench.dispute.judging import BadField, judge_entries
from workbench.models.cases import Case, CaseEntry
from workbench.services.cases import NAMES, TERMS


class RevisionForm(forms.Form):
    """Carries the revision that the page showed."""

    revision = forms.IntegerField(widget=forms.HiddenInput, min_value=0)


class NamesForm(RevisionForm):
    """What may still change after the terms are fixed."""

    names: tuple[str, ...] = NAMES
    fieldsets: list[Any] = [(_("Product and parties"), ["title", ("supplier", "receiver")])]

    def __init__(self, data: QueryDict | None = None, *, case: Case) -> None:
        initial = {name: getattr(case, name) for name in (*self.names, "revision")}
        super().__init__(data, initial=initial)
        self.fields.update(forms.fields_for_model(Case, self.names))
        self.fields["title"].help_text = _("The name under which the case is saved.")


class TermsForm(NamesForm):
    """Choosing from the catalogue fills in the method's fields, which then stand as if typed."""

    catalogue = forms.ChoiceField(
        label=_("Method from the catalogue"),
        help_text=_(
            "Choose one and go on to the limits: the rest of this section is filled in when you "
            "send the form. Or type it yourself."
        ),
        required=False,
    )

    names = NAMES + TERMS
    fieldsets = [
        (
            _("Test method"),
            [
                "catalogue",
                ("parameter", "unit"),
                ("method", "source"),
                ("reproducibility", "repeatability"),
            ],
        ),
        (
            _("Specification"),
            [("minimum", "maximum"), ("minimum_exclusive", "maximum_exclusive")],
        ),
        (_("Agreement"), ["probability", ("supplier_replicates", "receiver_replicates")]),
        *NamesForm.fieldsets,
    ]
    notes = {
        "reproducibility": _("Such as 0.5, 1.38% or 0.33 + 0.058*X, where X is the level."),
        "repeatability": _("Needed only for means of replicates."),
        "probability": _(
            "The probability of accepting a product whose true value lies exactly on a limit. "
            "0.95 gives the supplier the benefit of the doubt, 0.05 gives it to the receiver, "
            "and 0.5 shares the risk."
        ),
    }

    def __init__(
        self, data: QueryDict | None = None, *, case: Case, is_trial: bool = False
    ) -> None:
        offered = {str(statement.pk): statement for statement in offered_statements()}
        self.chosen = offered.get(data.get("catalogue", "")) if data else None
        if data and self.chosen and self._is_in_its_unit(data, self.chosen):
            data = data.copy()
            for name, text in {**terms_from(self.chosen), "catalogue": ""}.items():
                data[name] = text
        super().__init__(data, case=case)
        self.fields["catalogue"].choices = _grouped(offered)  # type: ignore[attr-defined]
        for name, note in self.notes.items():
            self.fields[name].help_text = note
        self.is_trial = is_trial

    @staticmethod
    def _is_in_its_unit(data: QueryDict, statement: PrecisionStatement) -> bool:
        return str(data.get("unit", "")).strip() in ("", statement.parameter.unit)

    def clean_unit(self) -> str:
        if self.chosen and self.cleaned_data.get("catalogue"):
            message = _(
                "The chosen method is in another unit (%(unit)s). "
                "Clear this field, and give the limits in that unit."
            )
            raise forms.ValidationError(message % {"unit": self.chosen.parameter.unit or "—"})
        return self.cleaned_data["unit"]

    def clean(self) -> dict[str, Any]:
        if self.is_trial and self.has_error("title", "required"):
            del self.errors["title"]  # trying terms out needs no name
        if not any(name in self.errors for name in TERMS):
            try:
                self.judgement = judge_entries(self.trial)
            except BadField as error:
                self.add_error(error.field, str(error))
        return self.cleaned_data

    @property
    def trial(self) -> Case:
        return Case(**{name: self.cleaned_data[name] for name in TERMS})


def _grouped(offered: dict[str, PrecisionStatement]) -> list[Any]:
    materials = groupby(offered.values(), key=lambda statement: statement.parameter.material)
    groups = [
        (
            f"{material} · {material.scheme}",
            [(one.pk, f"{one.parameter} · {method_of(one)}") for one in statements],
        )
        for material, statements in materials
    ]
    return [("", "—"), *groups]


class ResultsForm(RevisionForm):
    """The fields of one step. The service says which results may be left out."""

    fieldsets = [("", [("supplier", "receiver"), ("referee", "referee_name")])]

    def __init__(self, data: QueryDict | None = None, *, case: Case, step: str) -> None:
        super().__init__(data, initial={"revision": case.revision})
        if step == CaseEntry.Step.REFEREE:
            self.fields["referee"] = DecimalField(label=_("Referee’s result"), help_text=case.unit)
            self.fields.update(forms.fields_for_model(CaseEntry, ["referee_name"]))
            return
        for party, label in {
            "supplier": _("Supplier’s result"),
            "receiver": _("Receiver’s result"),
        }.items():
            count = getattr(case, f"{party}_replicates")
            mean = _("mean of %(count)s replicates") % {"count": count} if count > 1 else ""
            self.fields[party] = DecimalField(
                label=label,
                help_text=" · ".join(filter(None, (getattr(case, party), case.unit, mean))),
                required=step == CaseEntry.Step.RETEST,
            )


class WithdrawalForm(RevisionForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class StatementForm(PeriodForm):
    """The period of the PT counts, which must have some."""

    fieldsets = [(_("Period"), [("since", "until")])]

    def __init__(self, data: QueryDict | None = None, *, case: Case) -> None:
        super().__init__(data)
        self.case = case

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.errors:
            return self.cleaned_data
        known = Method.objects.filter(designation__iexact=self.case.method).first()
        method = known.designation if known else self.case.method
        if method:
            period = Period(self.cleaned_data["since"], self.cleaned_data["until"])
            self.tally = method_tally(self.case.laboratory, method, period)
        if not (method and self.tally.scored):
            raise forms.ValidationError(
                _("Your laboratory has no scores for this case’s method in this period.")
            )
        return self.cleaned_data
