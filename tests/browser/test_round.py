"""One round from adhesion to the published RdP, as its three kinds of user see it."""

import re
from datetime import timedelta

from django.core import mail
from django.utils import timezone
from playwright.sync_api import expect

from enrolment.services.instructions import issue_instructions
from schemes.models import Round, Stage
from tests import factories
from tests.browser.steps import download_pdf, follow, go_home, press, text_of
from tests.material import clear_material

OTHER_DENSITIES = ["835.0", "835.1", "835.1", "835.2", "835.2", "835.3", "835.3", "834.9", "83.5"]
# By hand, without the blunder: the nine results have mean 835.1889 and s 0.2088. sigma_pt is
# 0.5 / 2.8 = 0.17857 and u = 0.0696 is over 0.3 sigma_pt, so z' = 0.41111 / 0.19166.
OWN_DENSITY, OWN_SCORE = "835,6", "2.15"


def test_a_round_from_adhesion_to_the_published_report(sign_in):
    round_ = factories.make_round(Stage.ANNOUNCED)
    own = factories.make_laboratory(name="Aldebaran Fuels")
    others = [factories.make_laboratory() for _ in OTHER_DENSITIES]
    for other in others:
        factories.adhere(round_, other)
    laboratory = sign_in(own.user)
    secretariat = sign_in(factories.make_user(is_secretariat=True))
    coordinator = sign_in(round_.coordinator)

    follow(laboratory, "Adhere")
    laboratory.get_by_role("checkbox").check()
    press(laboratory, "Adhere")

    follow(secretariat, "Participants")
    follow(secretariat, "Enrol all who adhered")
    press(secretariat, "Enrol 10 laboratories")
    code = own.enrolments.get().code
    assert [message.to for message in mail.outbox if code in message.body] == [[own.user.email]]
    laboratory.goto(round_.get_absolute_url())
    assert code in download_pdf(laboratory, "Enrolment receipt")[1]

    clear_material(round_)
    issue_instructions(round_=round_, actor=round_.coordinator)
    go_home(secretariat)
    follow(secretariat, "Dispatch")
    press(secretariat, "Record the dispatch")

    go_home(laboratory)
    follow(laboratory, "Enter results")
    laboratory.locator("input[data-column=value]").first.focus()
    laboratory.keyboard.type(f"{OWN_DENSITY}\n<3")
    press(laboratory, "Submit results")
    assert not own.enrolments.get().submissions.exists()
    expect(laboratory.locator("input[data-column=value]").first).to_have_value(OWN_DENSITY)
    laboratory.get_by_role("button", name="Move it to the remarks").click()
    expect(laboratory.locator("input[data-column=value]").last).to_have_value("")
    press(laboratory, "Submit results")
    assert "835.6" in download_pdf(laboratory, "Receipt (PDF)")[1]

    for other, density in zip(others, OTHER_DENSITIES, strict=True):
        factories.submit(other.enrolments.get(), density=density)
    Round.objects.update(deadline=timezone.now() - timedelta(minutes=1))
    go_home(coordinator)
    follow(coordinator, "Close")
    press(coordinator, "Close and evaluate")
    follow(coordinator, "Density")
    assert own.name not in coordinator.content()
    blunderer = others[-1].enrolments.get().code
    coordinator.get_by_role("row", name=blunderer).get_by_role("link", name="blunder").click()
    coordinator.get_by_label("Reason").fill("Decimal mark misplaced")
    press(coordinator, "blunder")
    press(coordinator, "Evaluate again")
    follow(coordinator, "Density")
    rows = coordinator.get_by_role("row").all_inner_texts()
    shown = {
        enrolment.code: re.findall(
            r"−?[\d,]+\.\d\d\b", next(r for r in rows if enrolment.code in r)
        )[0]
        for enrolment in round_.enrolments.all()
    }
    assert shown[code] == OWN_SCORE

    follow(coordinator, "RdP")
    press(coordinator, "draft")
    assert "DRAFT" in download_pdf(coordinator, "Read the draft")[1].upper()
    follow(coordinator, "Publish…")
    press(coordinator, "Publish the RdP")
    assert "RdP" in [m for m in mail.outbox if m.to == [own.user.email]][-1].subject

    go_home(laboratory)
    follow(laboratory, "See your scores")
    assert OWN_SCORE in text_of(laboratory)
    follow(laboratory, "Overview")
    laboratory.goto("/reports/")
    filename, report = download_pdf(laboratory, "English")
    assert filename == f"PETR-FUEL_{round_.number}_RdP.pdf"
    for each_code, score in shown.items():
        assert re.search(rf"{each_code}\s[^\n]*\s{re.escape(score)}", report), each_code
    for participant in (own, *others):
        assert participant.name not in report
