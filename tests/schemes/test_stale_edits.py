"""Two people with the same form open."""

from html.parser import HTMLParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from schemes.models import Stage
from schemes.models.programme import Programme
from schemes.models.subcontractors import Subcontractor
from schemes.services.subcontractors import qualify
from tests.factories import make_round, make_user


class Page(HTMLParser):
    """What a browser would send from the page, untouched."""

    def __init__(self, response):
        super().__init__()
        self.data, self.text, self.tag, self.name = {}, response.text, "", ""
        self.feed(self.text[self.text.index('class="card form"') :].split("</form>")[0])

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tag, self.name = tag, given.get("name", self.name)
        is_tick = given.get("type") in ("checkbox", "radio")
        if (
            "selected" in given
            or "checked" in given
            or (tag == "input" and "name" in given and not is_tick)
        ):
            self.data.setdefault(self.name, []).append(given.get("value", "on" if is_tick else ""))

    def handle_data(self, text):
        if self.tag == "textarea":
            self.data[self.name], self.tag = [text.replace("\n", "\r\n")], ""


@pytest.fixture
def round_(db, client):
    user = make_user(is_coordinator=True, is_secretariat=True)
    client.force_login(user)
    return make_round(Stage.DRAFT, coordinator=user, notes="Two\nlines")


def url(name, *rows):
    return reverse(f"schemes:{name}", args=[getattr(row, "pk", row) for row in rows])


def address_of(name, round_):
    parameter = round_.parameters.get(key="density")
    rows = {
        "round_material": lambda: [round_, parameter.item],
        "round_parameter": lambda: [round_, parameter],
        "round_statement": lambda: [round_, parameter, parameter.statements.get()],
        "scheme_edit": lambda: [round_.scheme],
        "parameter_edit": lambda: [parameter.origin],
        "statement_edit": lambda: [parameter.origin.statements.get()],
        "programme_terms": lambda: [timezone.localdate().year],
        "subcontractor_edit": lambda: [Subcontractor.objects.create(name="Mixers")],
    }
    return url(name, *rows.get(name, lambda: [round_])())


@pytest.mark.parametrize("language", ["en", "it"])
@pytest.mark.parametrize(
    ("name", "theirs", "mine"),
    [
        ("round_dates", {"report_due_on": "2099-01-01"}, {}),
        ("round_settings", {"asks_uncertainty": "on"}, {"max_outliers": "3"}),
        ("round_notes", {"notes_it": "Agitare"}, {"notes": "Shake"}),
        ("round_material", {"storage": "Cold"}, {"safety": "Gloves"}),
        ("round_parameter", {"decimals": "2"}, {"name_it": "Densità"}),
        ("round_statement", {"text": "0.7"}, {"source": "Clause 9"}),
        ("scheme_edit", {"name": "Fuels"}, {"name_it": "Carburanti"}),
        ("parameter_edit", {"unit": "g/L"}, {"position": "70"}),
        ("statement_edit", {"text": "0.7"}, {"source": "Clause 9"}),
        ("programme_terms", {"terms": "30 days"}, {"terms_it": "30 giorni"}),
        ("subcontractor_edit", {"name": "Blenders"}, {"contact": "Ada"}),
    ],
)
def test_neither_change_is_lost(client, round_, language, name, theirs, mine):
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    address = address_of(name, round_)
    opened = Page(client.get(address)).data
    assert client.post(address, opened | theirs).status_code == 302
    stored = Page(client.get(address)).data

    stopped = client.post(address, opened | mine)
    assert len(stopped.context["form"].non_field_errors()) == 2
    assert Page(client.get(address)).data["opened_with"] == stored["opened_with"]

    assert client.post(address, Page(stopped).data).status_code == 302
    saved = Page(client.get(address)).data
    assert {key: saved[key][0].strip() for key in theirs | mine} == theirs | mine


def test_a_clash_shows_the_other_value_and_keeps_the_typed_one(client, round_):
    address = address_of("round_parameter", round_)
    opened = Page(client.get(address)).data
    client.post(address, opened | {"unit": "g/L"})
    invalid = Page(client.post(address, opened | {"unit": "kg/L", "decimals": "x"}))
    stopped = Page(client.post(address, invalid.data | {"decimals": "1"}))
    assert "Unit is now “g/L”. Saving replaces it with what you typed." in stopped.text
    client.post(address, stopped.data)
    assert round_.parameters.get(key="density").unit == "kg/L"


def test_a_date_is_shown_as_on_any_page(client, round_):
    address = url("round_dates", round_)
    opened = Page(client.get(address)).data
    type(round_).objects.update(report_due_on="2099-06-05")
    assert "is now “5 Jun 2099”" in Page(client.post(address, opened)).text


def test_people_are_named(client, round_):
    address, expert = url("round_people", round_), make_user(is_expert=True)
    opened = Page(client.get(address)).data
    round_.experts.set([expert])
    stopped = Page(client.post(address, opened))
    assert f"is now “{expert}”" in stopped.text
    assert stopped.data["experts"] == [str(expert.pk)]


def test_work_given_to_a_subcontractor_meanwhile_is_kept(client, round_):
    address, today = url("round_subcontractors", round_), timezone.localdate()
    opened = Page(client.get(address)).data
    mixers = Subcontractor.objects.create(name="Mixers")
    terms = {"starts_on": today, "ends_on": today, "evidence": "Audit"}
    qualify(subcontractor=mixers, actor=round_.coordinator, activities=["preparation"], **terms)
    client.post(address, {"preparation": mixers.pk})
    assert Page(client.post(address, opened)).data["preparation"] == [str(mixers.pk)]
    assert round_.subcontracts.count() == 1


def test_a_new_attachment_is_not_replaced_unseen(client, round_):
    def pdf(text):
        return {"pdf": SimpleUploadedFile("a.pdf", b"%PDF-" + text + b"%%EOF")}

    address = address_of("programme_terms", round_)
    opened = Page(client.get(address)).data
    client.post(address, opened | pdf(b"theirs"))
    theirs = Programme.objects.get().attachment_id
    stopped = Page(client.post(address, opened | pdf(b"mine")))
    assert "Attachment (PDF) has changed." in stopped.text
    assert Programme.objects.get().attachment_id == theirs
    assert client.post(address, stopped.data | pdf(b"mine")).status_code == 302


def test_a_form_sent_twice_or_without_its_digests_is_saved(client, round_):
    address = url("round_notes", round_)
    sent = Page(client.get(address)).data | {"notes": "Shake"}
    for data in (sent, sent, {"notes": "Stir"}):
        assert client.post(address, data).status_code == 302
    round_.refresh_from_db()
    assert round_.notes == "Stir"
