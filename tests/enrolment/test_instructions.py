"""The ISTRU: what it says, its revisions, who reads it, and the dispatch that needs it."""

from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from django.utils import timezone, translation
from pypdf import PdfReader

from core import documents
from core.errors import BadInput, Refused
from core.models import OutboxMessage
from enrolment.services import instructions as service
from enrolment.services.dispatch import dispatch_round
from enrolment.services.instructions import can_download_instructions, issue_instructions
from schemes.instructions import Content, filename, render_instructions
from schemes.models import Round, RoundStatement, Stage
from tests.factories import enrol, make_laboratory, make_round, make_user
from tests.material import clear_material

pytestmark = pytest.mark.django_db


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(pdf)).pages).split())


def issue(round_, **more):
    return issue_instructions(round_=round_, actor=round_.coordinator, **more)


def test_the_pdf_is_made_from_the_rounds_data():
    round_ = make_round(Stage.ENROLLED, number=12, alpha=Decimal("0.01"), max_outliers=4)
    round_.experts.add(make_user(name="Ada Rossi", is_expert=True))
    round_.items.update(storage="Keep it dark.", storage_it="Tenere al buio.")
    english, italian = map(issue(round_).document_in, ("en", "it"))
    assert english.filename == "PETR-FUEL_12_ISTRU.pdf"
    assert italian.filename == "PETR-FUEL_12_ISTRU_it.pdf"
    text = text_of(documents.read(english))
    for expected in (
        *(round_.coordinator.name, "Ada Rossi", "Keep it dark.", "routine sample", "collusion"),
        *("Density kg/m³ 1 decimal ISO 1", "R = 0.1120*X + 1.12", "α = 0.01", "m = 4"),
        *("PETR-FUEL_12_ISTRU", "End of document"),
    ):
        assert expected in text
    assert "Tenere al buio." in text_of(documents.read(italian))


def test_the_organisers_language_has_the_plain_file_name(settings):
    settings.LANGUAGE_CODE = "it"
    round_ = make_round(number=12)
    assert filename(round_, 1, "it") == "PETR-FUEL_12_ISTRU_rev1.pdf"
    assert filename(round_, 0, "en") == "PETR-FUEL_12_ISTRU_en.pdf"


@pytest.mark.parametrize(
    ("fields", "said", "unsaid"),
    [
        ({"rule_set": "gesd"}, "generalized ESD", "cylinder"),
        ({"rule_set": "robust"}, "Algorithm A", "generalized ESD"),
        ({"rule_set": "certified"}, "Return each cylinder", "coverage factor"),
        ({"rule_set": "certified", "asks_uncertainty": True}, "coverage factor", "at least 8"),
        ({"kind": "collaborative", "replicates": 3}, "3 independent", "generalized ESD"),
    ],
)
def test_each_kind_of_round_has_its_own_rules(typeset, fields, said, unsaid):
    content = Content.of(make_round(**fields))
    html = render_instructions(content, revision=0, language="en").decode()
    assert said in html
    assert unsaid not in html


def test_only_the_preview_has_a_watermark(typeset, client):
    round_ = make_round(Stage.ANNOUNCED)
    client.force_login(round_.coordinator)
    preview = client.get(reverse("enrolment:instructions_preview", args=[round_.pk, "en"]))
    assert b"watermark" in preview.content
    assert b"watermark" not in documents.read(issue(round_).document_in("en"))


def test_the_hash_follows_printed_data_and_nothing_else():
    round_ = make_round()
    hashes = [Content.of(round_).hash]
    with translation.override("it"), timezone.override("Asia/Tokyo"):
        round_.parameters.update(plausible_max=Decimal(900))
        assert Content.of(Round.objects.get()).hash == hashes[0]
    for change in (
        lambda: round_.parameters.update(decimals=2),
        lambda: round_.items.update(safety_it="Infiammabile"),
        lambda: RoundStatement.objects.update(text="0.7"),
        lambda: round_.experts.add(make_user(is_expert=True)),
        lambda: Round.objects.update(deadline=timezone.now()),
    ):
        change()
        hashes.append(Content.of(Round.objects.get()).hash)
    assert len(set(hashes)) == 6


def test_a_revision_says_what_changed_and_reaches_each_participant(typeset, client):
    round_ = make_round(Stage.OPEN, number=12)
    italian = enrol(round_, make_laboratory(user=make_user(language="it"))).laboratory.user
    enrol(round_, state="cancelled")
    issue(round_)
    with pytest.raises(Refused, match="has not changed"):
        issue(round_, change="Nothing")
    round_.items.update(storage="Keep it cold.")
    client.force_login(round_.coordinator)
    url = reverse("enrolment:instructions", args=[round_.pk])
    assert "has changed since" in client.get(url).text
    with pytest.raises(BadInput, match="what has changed"):
        issue(round_)
    assert "has changed since" not in client.post(url, {"change": "Storage."}, follow=True).text
    mail = OutboxMessage.objects.get()
    assert (mail.to, "Storage." in mail.body) == (italian.email, True)
    assert mail.attachments.get().filename == "PETR-FUEL_12_ISTRU_rev1_it.pdf"


def test_a_draft_or_an_unconfirmed_statement_stops_the_issue():
    with pytest.raises(Refused, match="Announce the round"):
        issue(make_round(Stage.DRAFT))
    round_ = make_round(Stage.ENROLLED)
    RoundStatement.objects.update(confirmed_at=None)
    with pytest.raises(Refused, match="Confirm 2 precision statements"):
        issue(round_)


def test_a_change_during_rendering_issues_nothing(monkeypatch):
    round_ = make_round(Stage.ENROLLED)

    def render_while_a_colleague_edits(*_args, **_kwargs):
        round_.parameters.update(decimals=3)
        return b"stale"

    monkeypatch.setattr(service, "render_instructions", render_while_a_colleague_edits)
    with pytest.raises(Refused, match="changed while"):
        issue(round_)
    assert not round_.instructions.exists()


def test_members_and_participants_read_it_unless_the_round_is_commissioned():
    regular, commissioned = make_round(), make_round(kind="commissioned")
    member = make_laboratory()
    lapsed, left, outsider = (make_laboratory(member=False) for _ in range(3))
    enrol(regular, lapsed)
    enrol(regular, left, state="cancelled")
    enrol(commissioned, member)
    readers = [
        lab
        for lab in (member, lapsed, left, outsider)
        if can_download_instructions(lab.user, regular)
    ]
    assert readers == [member, lapsed]
    assert not can_download_instructions(member.user, commissioned)
    assert can_download_instructions(commissioned.coordinator, commissioned)


def test_dispatch_needs_a_current_istru_then_opens_the_round_once(typeset):
    round_ = make_round(Stage.ENROLLED, number=12)
    clear_material(round_)
    on = {"round_": round_, "actor": make_user(is_secretariat=True)}
    with pytest.raises(Refused, match="must be enrolled"):
        dispatch_round(**on)
    enrolment = enrol(round_)
    with pytest.raises(Refused, match="must issue the ISTRU"):
        dispatch_round(**on)
    issue(round_)
    round_.parameters.update(decimals=2)
    with pytest.raises(Refused, match="must issue a revision"):
        dispatch_round(**on)
    issue(round_, change="Two decimals.")
    assert dispatch_round(**on).stage == Stage.OPEN
    with pytest.raises(Refused, match="already been dispatched"):
        dispatch_round(**on)
    mail = OutboxMessage.objects.get(kind="enrolment/dispatched")
    assert reverse("results:grid", args=[enrolment.pk]) in mail.body
    assert mail.attachments.get().filename == "PETR-FUEL_12_ISTRU_rev1.pdf"
