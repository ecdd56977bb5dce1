from decimal import Decimal

from playwright.sync_api import expect

from results.models import Result
from tests import factories
from tests.browser.keyboard import enter, write

PHONE = {"width": 375, "height": 740}


def test_a_laboratory_submits_in_italian_on_a_phone_without_a_mouse(sign_in):
    enrolment = factories.enrol(factories.make_round(parameters=[factories.DENSITY]))
    page = sign_in(enrolment.laboratory.user, viewport=PHONE)
    enter(page.get_by_role("button", name="italiano"))
    enter(page.get_by_role("link", name="Inserisci i risultati"))
    density = page.locator("input[data-column=value]")
    submit = page.get_by_role("button", name="Invia i risultati")

    write(density, "835,25")
    page.keyboard.press("Tab")
    expect(density).to_have_attribute("aria-invalid", "true")
    enter(submit)
    expect(density).to_be_focused()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    assert not Result.objects.exists()

    page.keyboard.type("835,2")
    expect(density).to_have_value("835,2")
    enter(submit)
    expect(page.locator("#grid-status")).to_contain_text("versione 1")
    assert Result.objects.get().value == Decimal("835.2")
