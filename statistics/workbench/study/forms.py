"""Starting, importing and approving a study, and an entry of the register."""

from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from core.errors import BadInput
from core.forms import DateInput, PdfField
from workbench.models.studies import RegisteredMaterial
from workbench.standards import study_from
from workbench.study.files import MAX_BYTES, problems, read_study
from workbench.study.format import Study
from workbench.study.method_templates import method_templates

BLANK = "blank"


def _template_choices() -> list[tuple[Any, Any]]:
    petrol = [(key, str(template)) for key, template in method_templates().items()]
    return [
        ("", _("Choose a method")),
        (BLANK, _("Another method: blank study")),
        (_("Petrol"), petrol),
    ]


class NewStudyForm(forms.Form):
    study = forms.ChoiceField(
        label=_("Method"),
        choices=_template_choices,
        help_text=_("Its template chooses the usual elements. You can add and remove them later."),
    )

    def clean_study(self) -> Study:
        key = self.cleaned_data["study"]
        return Study() if key == BLANK else study_from(method_templates()[key])


class ImportForm(forms.Form):
    study = forms.FileField(
        label=_("Study file (JSON)"), widget=forms.FileInput({"accept": ".json,application/json"})
    )

    def clean_study(self) -> Study:
        file = self.cleaned_data["study"]
        try:
            return read_study(file.read(MAX_BYTES + 1), filename=file.name)
        except BadInput as error:
            raise forms.ValidationError(str(error).splitlines()) from error


class SeenForm(forms.Form):
    """Confirms an action on the study as the page showed it."""

    edits = forms.IntegerField(widget=forms.HiddenInput)


class ApprovalForm(SeenForm):
    language = forms.ChoiceField(label=_("Language of the report"), choices=settings.LANGUAGES)


class MaterialForm(forms.ModelForm):
    fieldsets = [
        ("", [("name", "lot"), ("value", "uncertainty", "unit"), "expires"]),
        (_("Certificate"), ["certificate", "pdf"]),
    ]

    pdf = PdfField(label=_("Certificate (PDF)"), required=False)

    class Meta:
        model = RegisteredMaterial
        fields = ["name", "lot", "value", "uncertainty", "unit", "expires", "certificate"]
        widgets = {"expires": DateInput}

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        if self.instance.document_id:
            self.fields["pdf"].help_text = _("Leave it empty to keep the present file.")

    def clean(self) -> dict[str, Any]:
        """What a study would refuse is refused here, since studies copy the entry."""
        typed = {name: value for name, value in self.cleaned_data.items() if name != "pdf"}
        for problem in problems(Study(traceability=(RegisteredMaterial(**typed).entry,))):
            self.add_error(str(problem.path[-1]), problem.message)
        return self.cleaned_data
