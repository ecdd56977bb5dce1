import pytest
from django.core import mail

from enrolment.services import adhesions
from enrolment.services.announced import cancel_round
from schemes.models import RulesVersion, Stage
from tests.factories import make_laboratory, make_round

pytestmark = pytest.mark.django_db


def test_a_laboratory_that_adhered_for_the_year_hears_of_a_cancelled_round(after_commit):
    round_ = make_round(Stage.ANNOUNCED, adhesion_mode="year")
    later = make_round(Stage.ANNOUNCED, adhesion_mode="year")
    laboratory, rules = make_laboratory(), RulesVersion.objects.get()
    adhesions.adhere(round_=round_, laboratory=laboratory, rules=rules, actor=laboratory.user)
    with after_commit():
        cancel_round(round_=later, actor=later.coordinator, reason="No material")
    assert [m.to for m in mail.outbox if "No material" in m.body] == [[laboratory.user.email]]
