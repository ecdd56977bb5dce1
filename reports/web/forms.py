from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from core.forms import DecimalField, DecimalInput
from core.numbers import CensoredValue, NumberError, read_value
from evaluation.runs.frozen import ResultInput
from evaluation.scorecard import ParameterCard
from ptstats import Certificate, ResultOutcome
from reports.web import trial

CERTIFICATE_FIELDS = ("certified", "certified_uncertainty", "k")


class TrialForm(forms.Form):
    """Asks only for what this parameter's score depends on. Once valid, it has `scored`."""

    value = forms.CharField(label=_("Result"), max_length=100, widget=DecimalInput)
    uncertainty = DecimalField(label=_("Its expanded uncertainty"), required=False, min_value=0)
    certified = DecimalField(label=_("Certified value"))
    certified_uncertainty = DecimalField(label=_("Certified expanded uncertainty"), min_value=0)
    k = DecimalField(label=_("Coverage factor"), initial=Decimal(2), min_value=1)

    fieldsets = [("", [("value", "uncertainty", "method"), CERTIFICATE_FIELDS])]
    OTHER_METHOD = "*"

    def __init__(self, card: ParameterCard, data: QueryDict | None = None) -> None:
        super().__init__(data)
        self.card = card
        self.scored: ResultOutcome | None = None
        parameter = card.parameter
        if parameter.unit:
            self.fields["value"].label = f"{_('Result')} ({parameter.unit})"
        if not card.is_certified:
            for name in CERTIFICATE_FIELDS:
                del self.fields[name]
        if not (card.is_certified and card.settings.en):
            del self.fields["uncertainty"]
        stated = {given.method for given in parameter.statements if given.method}
        if stated and card.outcome.group is None:
            self._offer(stated | {row.method for row in card.outcome.results if row.method})

    def _offer(self, methods: set[str]) -> None:
        named = [(method, method) for method in sorted(methods)]
        self.fields["method"] = forms.ChoiceField(
            label=_("Method"),
            choices=[("", "—"), *named, (self.OTHER_METHOD, _("Another method"))],
            initial=self.card.only_method,
        )

    def clean_value(self) -> Decimal:
        digits = self.card.parameter.digits
        try:
            return read_value(self.cleaned_data["value"], digits=digits, compositional=False)
        except CensoredValue as error:
            raise forms.ValidationError(_("A limit has no score. Enter a number.")) from error
        except NumberError as error:
            raise forms.ValidationError(str(error), code=error.code) from error

    def clean(self) -> dict[str, Any]:
        if not self.errors:
            scored = self._score(self.cleaned_data)
            if scored.score is None:
                raise forms.ValidationError(
                    _("No precision statement applies to this result, so it would have no score.")
                )
            self.scored = scored
        return self.cleaned_data

    def _score(self, typed: dict[str, Any]) -> ResultOutcome:
        parameter, outcome = self.card.parameter, self.card.outcome
        settings, method = self.card.settings, typed.get("method") or outcome.group or ""
        if not self.card.is_certified:
            return trial.against_consensus(
                parameter, outcome, settings, value=typed["value"], method=method
            )
        result = ResultInput(
            lab="",
            value=typed["value"],
            method=method,
            uncertainty=typed.get("uncertainty"),
            certificate=Certificate(*(typed[name] for name in CERTIFICATE_FIELDS)),
        )
        return trial.against_certificate(parameter, settings, result)
