"""Excluding a laboratory for misconduct, and reversing that."""

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.errors import BadInput, Refused
from core.models import AuditEntry, OutboxMessage
from enrolment.models import Exclusion
from enrolment.services.exclusions import exclude_laboratory, reverse_exclusion
from evaluation.runs.staleness import is_stale
from schemes.models import Round, Stage
from tests.evaluation.rounds import density_of, evaluate, reported_round
from tests.factories import enrol, make_round, make_user

pytestmark = pytest.mark.django_db
EVIDENCE = "Its printout of 834.7 is a copy of L2's."


def exclude(round_, code="L1", **given):
    usual = {"actor": round_.coordinator, "ground": "collusion", "evidence": EVIDENCE}
    return exclude_laboratory(round_=round_, code=code, **{**usual, **given})


def reinstate(round_, reason="Appeal upheld"):
    return reverse_exclusion(round_=round_, actor=round_.coordinator, code="L1", reason=reason)


def test_the_results_leave_the_evaluation_and_return_on_reversal():
    round_ = reported_round()
    first = evaluate(round_)
    exclude(round_)
    assert is_stale(first, round_)
    assert set(density_of(evaluate(round_))[1]) == {f"L{n}" for n in range(2, 10)}
    with pytest.raises(BadInput, match="Give a reason"):
        reinstate(round_, " ")
    assert reinstate(round_).evidence == EVIDENCE
    assert "L1" in density_of(evaluate(round_))[1]
    with pytest.raises(Refused, match="not excluded"):
        reinstate(round_)


def test_the_laboratory_is_told_the_ground_and_how_to_appeal_but_not_the_evidence():
    round_ = reported_round(Stage.PUBLISHED)
    exclusion = exclude(round_, notice="L1 sent another laboratory's printout.")
    mail = OutboxMessage.objects.get()
    assert mail.to == exclusion.enrolment.laboratory.users.get().email
    for said in ("Collusion", "another laboratory's printout", reverse("reports:appeal_new")):
        assert said in mail.body
    assert "834.7" not in mail.body
    assert AuditEntry.objects.get().data == {"ground": "collusion"}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"notice": "You copied from l2."}, "another laboratory's code, L2"),
        ({"evidence": " "}, "Describe the evidence"),
        ({"code": "L10"}, "No laboratory takes part"),
    ],
)
def test_bad_input_excludes_nobody(given, cause):
    with pytest.raises(BadInput, match=cause):
        exclude(reported_round(), **given)
    assert not Exclusion.objects.exists()


def test_only_its_coordinator_excludes_and_only_from_dispatch_on():
    round_ = make_round(Stage.ENROLLED)
    enrol(round_, code="L1")
    with pytest.raises(PermissionDenied):
        exclude(round_, actor=make_user(is_coordinator=True, is_secretariat=True))
    with pytest.raises(Refused, match="once the material is dispatched"):
        exclude(round_)


def test_the_secretariat_reads_the_evidence_only_after_publication(client):
    round_ = reported_round()
    url = reverse("enrolment:exclusions", args=[round_.pk])
    client.force_login(round_.coordinator)
    typed = {"code": "L1", "ground": "collusion", "evidence": EVIDENCE}
    assert "834.7" in client.post(f"{url}new/", typed, follow=True).text
    client.post(f"{url}L1/reverse/", {"reason": "834.7 was its own"})
    assert round_.enrolments.get(code="L1").is_active
    client.force_login(make_user(is_secretariat=True))
    assert "834.7" not in client.get(url).text
    Round.objects.update(stage=Stage.PUBLISHED)
    assert client.get(url).text.count("834.7") == 2


def test_the_list_makes_as_many_queries_for_many_as_for_one(client):
    round_, counts = reported_round(), []
    client.force_login(round_.coordinator)
    for code in ("L1", "L2", "L3"):
        exclude(round_, code)
        with CaptureQueriesContext(connection) as queries:
            client.get(reverse("enrolment:exclusions", args=[round_.pk]))
        counts.append(len(queries))
    assert counts[1] == counts[2]
