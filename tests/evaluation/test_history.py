import io
from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from core.charts.history import history_chart
from core.models import AuditEntry, OutboxMessage
from evaluation.corrective.selectors import awaiting_action, cases_of
from evaluation.corrective.services import save_action
from evaluation.history.dossier import masked
from evaluation.history.selectors import Period, Tally, history_of, method_tally
from evaluation.models import Evaluation
from evaluation.models.actions import CorrectiveAction
from schemes.services.items import copy_item
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.evaluation.scored import add_score, add_scores, amend, put_in_force
from tests.factories import make_laboratory, make_user

pytestmark = pytest.mark.django_db
TEXTS = {"cause": "Cell was dirty", "action": "Cleaned weekly", "evidence": "Water check passed"}


@pytest.fixture
def lab(client):
    laboratory = make_laboratory()
    client.force_login(laboratory.user)
    return laboratory


def action_url(score, name="evaluation:action"):
    return reverse(name, args=[score.enrolment_id, score.parameter_id])


def text_of(response):
    pages = PdfReader(io.BytesIO(response.content)).pages
    return " ".join(" ".join(page.extract_text() for page in pages).split())


def test_history_has_own_scores_in_force_by_dispatch_in_one_query(lab, django_assert_num_queries):
    scores = add_scores(lab, ["0.50", "3.20", None, "-2.40"])
    add_scores(make_laboratory(), ["1.11"])
    amend(scores[1], "2.20")
    with django_assert_num_queries(1):
        (series,) = history_of(lab).values()
        assert [str(point.score) for point in series.points] == ["0.50", "2.20", "None", "-2.40"]
        assert series.tally == Tally(adequate=1, warnings=2)
        assert [str(finding) for finding in series.current_findings] == ["2 signals in a row"]


def test_two_items_of_one_round_are_not_two_rounds(lab):
    (first,) = add_scores(lab, ["2.50"])
    origin, round_ = first.parameter.origin, first.enrolment.round
    copy_item(round_, origin.material, [origin])
    add_score(first.evaluation, first.enrolment, "2.60", parameter=round_.parameters.last())
    (series,) = history_of(lab).values()
    assert (series.tally.warnings, series.findings) == (2, [])


def test_tally_for_a_method_and_period(lab):
    add_scores(lab, ["3.00", "1.00", "2.50", "3.00"])  # 15 Jan, 24 Apr, 2 Aug, 10 Nov
    add_scores(lab, ["2.50"], method="ASTM 2", en=Decimal("1.20"), en_signal="A")
    assert method_tally(lab, "ISO 1", Period(date(2020, 4, 24), date(2020, 8, 2))) == Tally(1, 1, 0)
    assert method_tally(lab, "ASTM 2") == Tally(0, 0, 1)
    assert len(cases_of(lab)) == awaiting_action().count() == 3


def test_chart_writes_a_score_that_is_off_the_scale():
    assert history_chart([("R 1", None)], name="x") == ""
    chart = history_chart([("<R>", Decimal("-12.5")), ("R 2", Decimal("1.25"))], name="x")
    assert "−12.50" in chart
    assert "1.25<" not in chart
    assert "&lt;R&gt;" in chart


@pytest.mark.parametrize("name", ["evaluation:history", "evaluation:actions", "evaluation:dossier"])
def test_queries_do_not_grow(client, lab, name, typeset):
    counts = []
    for zs in (["3.10"], ["3.50", "2.50", "4.00"]):
        client.post(action_url(add_scores(lab, zs)[0]), {"revision": 0, "close": "1", **TEXTS})
        with CaptureQueriesContext(connection) as queries:
            assert client.get(reverse(name)).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_publication_opens_an_action_that_stays_on_the_home_page_until_closed(client, typeset):
    round_ = reported_round()
    laboratory = round_.enrolments.get(code="L9").laboratory
    assert not cases_of(laboratory)
    evaluate_and_publish(round_)
    Evaluation.objects.update(published_at=timezone.now() - timedelta(days=100))
    client.force_login(laboratory.users.get())
    assert "1 result calls for a corrective action" in client.get(reverse("home")).text
    (case,) = cases_of(laboratory)
    traces = AuditEntry.objects.count(), OutboxMessage.objects.count()
    client.post(action_url(case.score), {"revision": 0, "close": "1", **TEXTS})
    assert "calls for a corrective action" not in client.get(reverse("home")).text
    client.post(action_url(case.score, "evaluation:reopen_action"))
    assert cases_of(laboratory)[0].is_open
    assert (AuditEntry.objects.count(), OutboxMessage.objects.count()) == traces


def test_closing_needs_every_part_and_keeps_what_was_typed(client, lab):
    (score,) = add_scores(lab, ["3.40"])
    page = client.post(action_url(score), {"revision": 0, "close": "1", "cause": "Dirty cell"}).text
    assert "To close it" in page
    assert "Dirty cell" in page
    assert not CorrectiveAction.objects.exists()


@pytest.mark.parametrize(("extra", "told"), [({}, "while you were"), ({"close": 1}, "is closed")])
def test_a_colleagues_text_is_not_overwritten_unseen(client, lab, extra, told):
    (score,) = add_scores(lab, ["3.40"])
    client.post(action_url(score), {"revision": 0, **TEXTS, **extra})
    page = client.post(action_url(score), {"revision": 0, "cause": "Wrong unit"}).text
    assert all(text in page for text in (told, "Wrong unit", "Cell was dirty"))
    assert CorrectiveAction.objects.get().cause == "Cell was dirty"
    assert ('name="revision" value="1"' in page) == (not extra)


def test_an_action_survives_supplements_and_says_when_the_a_is_gone(client, lab):
    (score,) = add_scores(lab, ["3.40"])
    client.post(action_url(score), {"revision": 0, **TEXTS})
    amend(score, "3.10")
    (case,) = cases_of(lab)
    assert (case.is_open, case.score.score) == (True, Decimal("3.10"))
    for supplement in (lambda: amend(score, "1.10"), lambda: put_in_force(score.enrolment.round)):
        supplement()
        page = client.get(action_url(score)).text
        assert "removed this action signal" in page
        assert "Cell was dirty" in page
        assert not awaiting_action()


def test_only_the_laboratory_writes_and_only_on_an_a(client, lab):
    signalled, warned = add_scores(lab, ["3.40", "2.99"])
    assert client.get(action_url(warned)).status_code == 404
    with pytest.raises(PermissionDenied):
        save_action(
            enrolment=signalled.enrolment,
            parameter_id=signalled.parameter_id,
            actor=make_user(is_secretariat=True, is_administrator=True),
            revision=0,
            **TEXTS,
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Code qx12 had z=-3,47.", "Code […] had z=-[…]."),
        ("About 3.5, from 836.70", "About […], from […]"),
        ("3 checks with 0.5 mL on 3.5.2020", "3 checks with 0.5 mL on 3.5.2020"),
    ],
)
def test_masking(text, expected):
    assert masked(text, ["QX12"], [Decimal("-3.47"), Decimal("836.7")]) == expected


def test_the_pdf_is_exact_only_after_the_warning(client, lab):
    early, score, _ = add_scores(lab, ["1.22", "3.48", "2.36"])
    secrets = [score.enrolment.code, "3.48", "836.74", "2.36"]
    cause = f"As {score.enrolment.code} we sent 836.74 and had 3.48"
    client.post(action_url(score), {"revision": 0, "close": "1", **TEXTS, "cause": cause})
    asked = {"since": "2020-02-01", "exact": "on"}
    plain = text_of(client.get(reverse("evaluation:dossier"), asked))
    exact = text_of(client.post(reverse("evaluation:dossier_options"), asked))
    assert not [secret for secret in secrets if secret in plain]
    assert all(secret in exact for secret in secrets)
    assert all(part in plain for part in (lab.name, "Adequate: 0 · W: 1 · A: 1", "Cleaned weekly"))
    assert early.enrolment.code not in exact


def test_a_backward_period_gives_no_pdf(client, lab):
    period = {"since": "2021-01-01", "until": "2020-01-01"}
    response = client.get(reverse("evaluation:dossier"), period)
    assert response.status_code == 400
    assert "cannot end before" in response.text


def test_a_text_gives_away_no_figure_of_another_result(client, lab, typeset):
    *_, score, _later = add_scores(lab, ["0.50", "3.48", "-1.24"])
    evidence = "After 0.5 h of rinsing, the next round gave 834,38 and z = -1.24"
    client.post(action_url(score), {"revision": 0, **TEXTS, "evidence": evidence})
    record = client.get(reverse("evaluation:dossier"), {"until": "2020-05-01"}).text
    assert "After 0.5 h of rinsing, the next round gave […] and z = -[…]" in record


def test_the_page_opens_on_the_latest_year_but_patterns_look_further_back(lab, client):
    add_scores(lab, ["3.10", *["0.40"] * 6])  # the last on 6 Sep 2021; four are within its year
    page = client.get(reverse("evaluation:history"))
    assert (page.context["total"], len(page.context["rounds"])) == (Tally(adequate=4), 4)
    for text in ("7 rounds in a row above", "before 7 Sep 2020", "1 corrective action is open"):
        assert text in page.text
    assert f"{reverse('evaluation:dossier')}?since=2020-09-07&amp;" in page.text

    page = client.get(reverse("evaluation:history"), {"since": ""})
    assert page.context["total"] == Tally(adequate=6, actions=1)
    assert "Show all years" not in page.text


def test_a_short_history_is_shown_whole(lab, client):
    add_scores(lab, ["0.10", "0.20"])
    page = client.get(reverse("evaluation:history"))
    assert page.context["total"] == Tally(adequate=2)
    assert "Show all years" not in page.text
