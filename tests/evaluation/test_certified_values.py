"""A laboratory reads its cylinder's certified value with the certificate's own digits."""

from decimal import Decimal

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from results.services.cylinders import assign_cylinders, save_cylinder
from schemes.models import Round, Stage
from tests.evaluation.rounds import evaluate_and_publish
from tests.factories import DENSITY, api_client, enrol, make_round, make_token, submit

# Results have one decimal, so a statistic would read 835.12 and 835.50.
CERTIFIED = {"G1": "835.1230", "G2": "835.5"}


@pytest.mark.django_db
def test_pages_api_and_documents_agree_with_the_certificate(client, typeset):
    round_ = make_round(Stage.ENROLLED, parameters=[DENSITY], rule_set="certified")
    actor, enrolments = round_.coordinator, [enrol(round_, code=code) for code in CERTIFIED]
    parameter = round_.parameters.get()
    for code, value in CERTIFIED.items():
        values = {parameter: (Decimal(value), Decimal("0.2"), Decimal(2))}
        cylinder = save_cylinder(item=round_.items.get(), actor=actor, serial=code, values=values)
        assign_cylinders(round_=round_, actor=actor, codes={cylinder: code})
    for enrolment in enrolments:
        submit(enrolment, density="838.2")
    Round.objects.filter(pk=round_.pk).update(stage=Stage.CLOSED)
    round_.refresh_from_db()
    evaluate_and_publish(round_)

    for enrolment in enrolments:
        laboratory, value = enrolment.laboratory, CERTIFIED[enrolment.code]
        api = api_client(make_token(laboratory.user, laboratory))
        assert api.get("/api/v1/scores/").json()["results"][0]["assigned_value"] == value
        client.force_login(laboratory.user)
        for response in (
            client.get(reverse("evaluation:scores", args=[enrolment.pk])),
            client.get(reverse("reports:individual", args=[enrolment.pk, "en"])),
            client.get(reverse("evaluation:history_parameter", args=[parameter.origin_id])),
            client.get(reverse("evaluation:action", args=[enrolment.pk, parameter.pk])),
            client.post(reverse("evaluation:dossier_options"), {"exact": "on"}),
        ):
            words = strip_tags(response.text.replace("</t", " </t").replace("<dd", " <dd")).split()
            assert value in words, response.request
        assert value not in client.get(reverse("evaluation:dossier")).text
