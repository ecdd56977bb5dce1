"""A commissioned round, from the client's list to the RdP in each participant's mail."""

import io

from django.core import mail
from django.urls import reverse
from pypdf import PdfReader

from enrolment.services.instructions import issue_instructions
from reports.models import Report
from schemes.models import RoundKind, Stage
from tests import factories
from tests.browser.steps import follow, go_home, press, text_of
from tests.material import clear_material

DENSITIES = ["835.0", "835.1", "835.1", "835.2", "835.3", "835.3", "834.9"]


def test_a_commissioned_round_reaches_only_the_clients_list(sign_in):
    round_ = factories.make_round(
        Stage.ANNOUNCED, kind=RoundKind.COMMISSIONED, client="Roads", parameters=[factories.DENSITY]
    )
    regular = factories.make_round(Stage.ANNOUNCED)
    guest = factories.make_laboratory(name="Guest Asphalts", member=False)
    members = [factories.make_laboratory() for _ in DENSITIES]
    unlisted = factories.make_laboratory(name="Unlisted Member")
    secretariat = sign_in(factories.make_user(is_secretariat=True))

    secretariat.goto(reverse("enrolment:participants", args=[round_.pk]))
    follow(secretariat, "Enter the client's list")
    for listed in (guest, *members):
        secretariat.get_by_role("checkbox", name=listed.name, exact=True).check()
    press(secretariat, "Add to the round")
    assert not mail.outbox
    follow(secretariat, "Enrol all who adhered")
    press(secretariat, "Enrol 8 laboratories")

    clear_material(round_)
    issue_instructions(round_=round_, actor=round_.coordinator)
    secretariat.goto(reverse("enrolment:dispatch", args=[round_.pk]))
    press(secretariat, "Record the dispatch")

    laboratory = sign_in(guest.user)
    follow(laboratory, "Enter results")
    laboratory.locator("input[data-column=value]").first.fill("835.2")
    press(laboratory, "Submit results")
    for member, density in zip(members, DENSITIES, strict=True):
        factories.submit(member.enrolments.get(), density=density)

    coordinator = sign_in(round_.coordinator)
    follow(coordinator, "Close")
    for box in coordinator.get_by_role("checkbox").all():
        box.check()
    press(coordinator, "Close and evaluate")
    follow(coordinator, "RdP")
    press(coordinator, "draft")
    follow(coordinator, "Publish…")
    press(coordinator, "Publish the RdP")

    filename = f"{round_.file_stem}_RdP.pdf"
    received = {
        message.to[0]: attached.content
        for message in mail.outbox
        for attached in message.attachments
        if attached.filename == filename
    }
    assert set(received) == {listed.user.email for listed in (guest, *members)}
    report = "".join(
        page.extract_text() for page in PdfReader(io.BytesIO(received[guest.user.email])).pages
    )
    assert guest.enrolments.get().code in report
    assert guest.name not in report

    download = reverse("reports:download", args=[Report.objects.get().pk, "en"])
    outsider = sign_in(unlisted.user)
    for window in (laboratory, sign_in(members[0].user), outsider):
        assert window.request.get(download).status in {403, 404}
        for page in (round_.get_absolute_url(), reverse("reports:list")):
            window.goto(page)
            assert download not in window.content()
        window.goto(reverse("calendar", query={"year": round_.year}))
        assert str(regular) in text_of(window)
        assert str(round_) not in text_of(window)
    go_home(outsider)
    assert str(round_) not in text_of(outsider)
    assert outsider.request.get(round_.get_absolute_url()).status == 404
