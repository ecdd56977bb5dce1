from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _


class DraftForm(forms.Form):
    comments = forms.CharField(
        label=_("Comments and recommendations in English"),
        help_text=_("Refer to a laboratory by its code alone."),
        required=False,
        max_length=20_000,
        widget=forms.Textarea,
    )
    comments_it = forms.CharField(
        label=_("Comments and recommendations in Italian"),
        help_text=_("If only one language is filled in, both editions print that text."),
        required=False,
        max_length=20_000,
        widget=forms.Textarea,
    )
    language = forms.ChoiceField(
        label=_("Language of the draft"),
        help_text=_("The RdP is issued in both languages."),
        choices=settings.LANGUAGES,
    )


class PublishForm(forms.Form):
    draft_id = forms.IntegerField(widget=forms.HiddenInput)
