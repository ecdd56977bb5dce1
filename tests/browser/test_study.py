"""A laboratory takes a validation study from a method's template to its approved report."""

from django.urls import reverse

from tests.browser.steps import download_pdf, follow, press, text_of
from tests.factories import make_laboratory

CALIBRATION = "1\t102\t99\n3\t301\t305\n5\t503\t498\n8\t799\t806\n12\t1204\t1196\n"
SOURCES = [("rectangular", "1", "0,0001"), ("rectangular", "5", "0,015")]
SOURCES += [("purity", "", "99,5"), ("u", "10", "0,46")]


def enter(page, section):
    page.locator(f"section#{section}").get_by_role("link", name="Enter the data").click()
    page.wait_for_url(f"**/{section}/")


def cell(page, row, column):
    return page.get_by_label(f"Row {row}, {column}", exact=True)


def test_a_study_goes_from_its_template_to_an_approved_report_without_script(sign_in):
    laboratory = make_laboratory()
    laboratory.reference_materials.create(
        name="Sulfur in isooctane", lot="L-77", updated_by=laboratory.user
    )
    page = sign_in(laboratory.user, java_script_enabled=False)
    page.goto(reverse("workbench:studies"))
    follow(page, "New study")
    page.select_option("[name=study]", "sulfur-en-iso-20846")
    press(page, "Start the study")

    page.locator("#general").get_by_role("link", name="Edit").click()
    page.get_by_label("repeatability, r").fill("0.0631*X + 0.35")
    page.get_by_label("reproducibility, R").fill("0.1749*X + 0.96")
    press(page, "Save")

    enter(page, "repeatability")
    cell(page, 1, "Sample").fill("Low")
    cell(page, 1, "Determinations").fill("3,1\n3,2\n3,O\n3,1\n3,3\n3,1\n3,2")
    press(page, "Save")
    assert "Row 1, Determinations: Value 3: “3,O” is not a number." in text_of(page)
    typed = cell(page, 1, "Determinations")
    typed.fill(typed.input_value().replace("O", "0"))
    press(page, "Save")

    enter(page, "reproducibility")
    cell(page, 1, "Organiser").fill("Invented PT")
    cell(page, 1, "Your result").fill("8,3")
    cell(page, 1, "Round's mean").fill("8,1")
    with page.expect_navigation():
        page.keyboard.press("Enter")

    enter(page, "traceability")
    page.get_by_label("Sulfur in isooctane, L-77").check()
    press(page, "Save")

    enter(page, "accuracy")
    page.get_by_label("Known value").fill("8,0")
    page.get_by_label("Determinations").fill("8,1 7,9 8,2 8,0 8,1 8,3 7,9")
    press(page, "Save")

    enter(page, "blanks")
    page.get_by_text("Upload a file").click()
    content = b"value\n0,05\n0,11\n0,02\n0,08\n0,06\n0,10\n0,04\n"
    page.set_input_files("[name=file]", {"name": "b.csv", "mimeType": "", "buffer": content})
    press(page, "Add to the form")
    press(page, "Save")

    enter(page, "calibration")
    page.get_by_text("Paste rows").click()
    page.get_by_label("Pasted cells").fill(CALIBRATION)
    press(page, "Add to the form")
    assert cell(page, 5, "Responses").input_value() == "1204; 1196"
    press(page, "Save")

    enter(page, "budget")
    page.get_by_label("Value of the result").fill("8,0")
    for row, (kind, quantity, figure) in enumerate(SOURCES, start=1):
        cell(page, row, "Kind").select_option(kind)
        cell(page, row, "Quantity").fill(quantity)
        cell(page, row, "Figure").fill(figure)
    press(page, "Save")
    assert "Awaiting data" not in text_of(page)

    follow(page, "Approve")
    press(page, "Approve")
    assert "Edit the data" not in text_of(page)
    name, text = download_pdf(page, "Validation report")
    assert name == "VAL-001_rev0.pdf"
    # U = 2 × 8 × √(0.0000577² + 0.00173² + 0.00290² + 0.046²) = 0.738
    for expected in ("EN ISO 20846", "L-77", "Invented PT", "± 0.74"):
        assert expected in text
