"""A laboratory takes a dispute from its terms to the referee and the statement."""

from tests.browser.steps import download_pdf, follow, press, text_of
from tests.factories import make_laboratory, make_round


def enter(page, **results):
    for party, value in results.items():
        page.get_by_label(f"{party}’s result").fill(value)
    press(page, "Save the results")


def test_a_dispute_goes_to_the_referee(sign_in):
    make_round()
    page = sign_in(make_laboratory(name="Aldebaran").user)
    page.goto("/workbench/cases/")
    follow(page, "New case")
    page.get_by_label("Method from the catalogue").select_option(label="Sulfur · ISO 1")
    page.fill("[name=maximum]", "10,0")
    page.fill("[name=probability]", "95")
    press(page, "Show limits and risks")
    assert "P must be above 0 and below 1" in text_of(page)
    page.fill("[name=probability]", "0.95")
    press(page, "Show limits and risks")
    assert "ATV ≤ 10.941" in text_of(page)  # 10 + 1.64485 * 2.24 / (2.77 * √2)
    page.get_by_label("Product and batch").fill("Cargo 114")
    press(page, "Save the case")

    enter(page, Supplier="8.4", Receiver="12.6")
    assert "Both laboratories test the product again" in text_of(page)
    enter(page, Supplier="8.7", Receiver="12.3")
    assert "neutral referee" in text_of(page)
    enter(page, Referee="9.6")
    verdict = "The product conforms: the assigned test value, 9.15"
    assert verdict in text_of(page)

    name, text = download_pdf(page, "Download the statement")
    assert name == "CONF-001.pdf"
    assert verdict in " ".join(text.split()) and "Aldebaran" in text
