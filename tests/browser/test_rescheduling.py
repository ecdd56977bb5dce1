"""A failed homogeneity check, the new dates, a second batch and its dispatch."""

from datetime import timedelta

from django.core import mail
from django.utils import timezone
from django.utils.formats import date_format

from enrolment.services.instructions import issue_instructions
from schemes.models import Stage
from tests import factories
from tests.browser.steps import follow, go_home, press, text_of
from tests.material import EVEN, LAYERED, as_table

DELAY = timedelta(days=14)


def measure(page, portions):
    follow(page, "Enter homogeneity measurements")
    page.locator("select[name=parameter]").select_option(label="Density")
    page.locator("textarea[name=text]").fill(as_table(portions))
    press(page, "Save")


def test_a_failed_homogeneity_check_leads_through_new_dates_to_dispatch(sign_in):
    round_ = factories.make_round(Stage.ENROLLED)
    users = [factories.enrol(round_).laboratory.user for _ in range(2)]
    issue_instructions(round_=round_, actor=round_.coordinator)
    coordinator = sign_in(round_.coordinator)
    secretariat = sign_in(factories.make_user(is_secretariat=True))

    coordinator.goto(round_.get_absolute_url())
    follow(coordinator, "Material")
    measure(coordinator, LAYERED)
    assert "2 enrolled laboratories were told" in text_of(coordinator)
    assert sorted(message.to for message in mail.outbox) == sorted([user.email] for user in users)
    rescheduling = coordinator.url

    follow(secretariat, "Dispatch")
    assert "the homogeneity check failed" in text_of(secretariat)
    assert not secretariat.get_by_role("button", name="Record the dispatch").count()

    deadline = timezone.localtime(round_.deadline) + DELAY
    coordinator.fill("[name=dispatch_on]", str(round_.dispatch_on + DELAY))
    coordinator.fill("[name=deadline]", f"{deadline:%Y-%m-%d}T17:00")
    coordinator.get_by_label("Reason").fill("A new batch is being blended.")
    press(coordinator, "Send the new dates")
    assert date_format(round_.dispatch_on + DELAY) in mail.outbox[-1].body

    follow(coordinator, "Homogeneity and stability")
    measure(coordinator, EVEN)
    follow(coordinator, "Record the producer's declaration")
    coordinator.locator("textarea[name=text]").fill("The producer declares it stable for a year.")
    press(coordinator, "Save")
    coordinator.goto(rescheduling)
    follow(coordinator, "Issue the ISTRU")
    coordinator.get_by_label("What changed").fill("New dates.")
    press(coordinator, "Issue and send the revision")

    go_home(secretariat)
    follow(secretariat, "Dispatch")
    press(secretariat, "Record the dispatch")
    assert "open for results" in text_of(secretariat)
    received = [message for message in mail.outbox if message.to == [users[0].email]]
    topics = ["on hold", "change of dates", "passed its checks", "revision 1", "on its way"]
    for message, topic in zip(received, topics, strict=True):
        assert topic in message.subject
        assert "835." not in message.body
    assert received[-1].attachments[0].filename.endswith("_ISTRU_rev1.pdf")
