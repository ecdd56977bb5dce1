from datetime import UTC, date, datetime
from decimal import Decimal

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.template.loader import render_to_string
from django.utils import translation

from core.forms import DateInput, DateTimeInput, DecimalField, PdfField, ReasonForm, SearchForm


class RoundForm(forms.Form):
    name = forms.CharField(help_text="As on the report.")
    note = forms.CharField(required=False)
    dispatch = forms.DateField(widget=DateInput)
    deadline = forms.DateTimeField(widget=DateTimeInput)
    kind = forms.ChoiceField(choices=[("r", "Regular")], widget=forms.RadioSelect)
    version = forms.IntegerField(widget=forms.HiddenInput)

    fieldsets = [("Dates", [("dispatch", "deadline")]), ("Gone", ["removed"])]


class LimitForm(forms.Form):
    limit = DecimalField(required=False, max_value=1000)


def test_every_field_is_drawn_once_with_groups_first():
    html = str(RoundForm())
    assert [html.count(f'name="{name}"') for name in RoundForm.base_fields] == [1] * 6
    assert html.index("<legend>Dates") < html.index('name="deadline"') < html.index('name="name"')
    assert "Gone" not in html


def test_only_optional_fields_are_marked():
    form = RoundForm()
    assert "(optional)" in form["note"].as_field_group()
    assert str(form).count("(optional)") == 1


@pytest.mark.parametrize(
    ("name", "notes"),
    [("name", ["id_name_helptext", "id_name_error"]), ("kind", ["id_kind_error"])],
)
def test_help_and_errors_are_tied_to_their_field(name, notes):
    html = str(RoundForm({}))
    assert f'aria-describedby="{" ".join(notes)}"' in html
    assert f'href="#id_{name}"' in html
    for target in [f"id_{name}", *notes]:
        assert f' id="{target}"' in html


def test_an_error_in_a_hidden_field_is_shown():
    assert "(Hidden field version)" in str(RoundForm({}))


@pytest.mark.parametrize("language", ["en", "it"])
def test_pickers_exchange_iso_text_in_the_organisers_zone(language):
    instant = datetime(2026, 7, 1, 15, 0, tzinfo=UTC)
    with translation.override(language):
        html = str(RoundForm(initial={"dispatch": date(2026, 6, 2), "deadline": instant}))
        form = RoundForm({"dispatch": "2026-06-02", "deadline": "2026-07-01T17:00"})
        form.is_valid()
    assert 'value="2026-06-02"' in html
    assert 'value="2026-07-01T17:00"' in html
    assert "Europe/Rome" in html
    assert form.cleaned_data["dispatch"] == date(2026, 6, 2)
    assert form.cleaned_data["deadline"] == instant


@pytest.mark.parametrize(
    ("typed", "kept"), [("1,50", "1.50"), ("1.50", "1.50"), ("−21", "-21"), (" ", "None")]
)
def test_a_decimal_keeps_the_digits_typed(typed, kept):
    form = LimitForm({"limit": typed})
    assert form.is_valid()
    assert str(form.cleaned_data["limit"]) == kept


@pytest.mark.parametrize("typed", ["1,2,3", "NaN", "<0.5", "1001"])
def test_a_bad_decimal_is_refused_and_stays_in_its_box(typed):
    form = LimitForm({"limit": typed})
    assert list(form.errors) == ["limit"]
    assert f'value="{typed.replace("<", "&lt;")}"' in str(form["limit"])


def test_a_decimal_sent_back_as_shown_is_unchanged():
    initial = {"limit": Decimal("-0.50")}
    with translation.override("it"):
        assert 'value="−0,50"' in str(LimitForm(initial=initial))
        assert not LimitForm({"limit": "−0,50"}, initial=initial).has_changed()


def test_a_blank_reason_is_no_reason():
    assert not ReasonForm({"reason": " \n"}).is_valid()


def test_the_form_page_is_multipart_only_for_files(rf):
    class UploadForm(forms.Form):
        table = forms.FileField()

    def page(form):
        context = {"form": form, "request": rf.get("/"), "csrf_token": "token"}
        return render_to_string("form.html", context)

    assert "multipart/form-data" in page(UploadForm())
    assert "multipart/form-data" not in page(SearchForm())
    assert "multipart/form-data" not in page(None)


def test_a_pdf_cleans_to_its_bytes_up_to_the_limit():
    field, content = PdfField(most_mb=1, required=False), b"%PDF-".ljust(2**20)
    assert field.clean(None) is None
    assert field.clean(SimpleUploadedFile("a.pdf", content)) == content
    for bad, cause in ((content + b" ", "larger than 1 MB"), (b"<html>", "not a PDF")):
        with pytest.raises(forms.ValidationError, match=cause):
            field.clean(SimpleUploadedFile("a.pdf", bad))
