"""An upheld appeal that ends in a supplement, as each of the four people concerned sees it."""

from django.core import mail
from django.urls import reverse

from reports.appeals.models import Appeal
from tests.browser.steps import download_pdf, follow, press, text_of
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.factories import make_user


def test_an_upheld_appeal_ends_in_a_supplement(sign_in):
    round_ = reported_round(number=12)
    evaluate_and_publish(round_)
    enrolment = round_.enrolments.get(code="L9")
    scores = reverse("evaluation:scores", args=[enrolment.pk])
    user, independent = enrolment.laboratory.users.get(), make_user(is_expert=True)

    laboratory = sign_in(user)
    laboratory.goto(reverse("reports:appeal_new"))
    laboratory.get_by_label("An appeal").check()
    laboratory.select_option("[name=round_]", label=str(round_))
    laboratory.get_by_label("What happened").fill("Our signed form says 835.1, not 840.0.")
    press(laboratory, "Lodge the case")
    appeal = Appeal.objects.get()

    secretariat = sign_in(make_user(is_secretariat=True))
    secretariat.goto(appeal.get_absolute_url())
    follow(secretariat, "Assign")
    secretariat.check(f"[name=decider][value='{independent.pk}']")
    press(secretariat, "Assign a decider")

    decider = sign_in(independent)
    decider.goto(reverse("reports:appeal_decide", args=[appeal.pk]))
    decider.get_by_label("Upheld", exact=True).check()
    decider.get_by_label("Reasons").fill("The form arrived in time and says 835.1.")
    decider.get_by_label("Instruction").fill("Correct the density to 835.1.")
    press(decider, "Give the decision")

    coordinator = sign_in(round_.coordinator)
    coordinator.goto(reverse("reports:round", args=[round_.pk]))
    follow(coordinator, "Corrections and supplements")
    assert appeal.reference in text_of(coordinator)
    coordinator.get_by_label("Code", exact=True).select_option("L9")
    press(coordinator, "Continue")
    coordinator.fill("[name=value]", "835,1")
    coordinator.get_by_label(appeal.reference).check()
    coordinator.get_by_label("Reason in English").fill("The signed form says 835.1.")
    press(coordinator, "Record the correction")
    press(coordinator, "Make the draft")
    assert "DRAFT" in download_pdf(coordinator, "Read the draft")[1].upper()
    assert enrolment.laboratory.name not in coordinator.content()
    laboratory.goto(scores)
    assert "10.00" in text_of(laboratory)
    assert "supplement" not in text_of(laboratory)

    follow(coordinator, "Issue the supplement")
    press(coordinator, "Issue the supplement")
    assert "supplement 1" in [m for m in mail.outbox if m.to == [user.email]][-1].subject
    laboratory.reload()
    assert "as amended by supplement 1" in text_of(laboratory)
    assert "0.18" in text_of(laboratory)  # the mean of nine is 835.0111, so z = 0.0889 / 0.5
    follow(laboratory, "Get the RdP")
    assert "Amended by supplement 1" in text_of(laboratory)
    filename, supplement = download_pdf(laboratory, "_S1 PDF English")
    assert filename == "PETR-FUEL_12_RdP_S1.pdf"
    assert all(text in supplement for text in ("840.0", "835.1", "Upheld appeal", "0.18"))
    assert enrolment.laboratory.name not in supplement
