import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from accounts.models import Affiliation
from results.models import Result, Sheet
from results.services.sheets import save_draft
from tests import factories
from tests.browser.steps import press

pytestmark = pytest.mark.django_db(transaction=True)

POUR_POINT = {"name": "Pour point", "name_it": "Scorrimento", "unit": "°C", "decimals": 0}


@pytest.fixture
def enrolment():
    parameters = (factories.DENSITY, factories.SULFUR, POUR_POINT)
    return factories.enrol(factories.make_round(parameters=parameters))


@pytest.fixture
def page(sign_in, enrolment):
    page = sign_in(enrolment.laboratory.user, permissions=["clipboard-read", "clipboard-write"])
    page.goto(reverse("results:grid", args=[enrolment.pk]))
    page.on("dialog", lambda dialog: dialog.accept())
    return page


def cell(page, row):
    return page.locator("input[data-column=value]").nth(row)


def column(page, selector="[data-column=value]"):
    return page.locator(f".entry {selector}").evaluate_all("cells => cells.map(c => c.value)")


def paste(page, row, text):
    cell(page, row).focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+V")
    return page.locator("[data-paste-report]").inner_text()


def wait_until(page, state):
    page.locator(f"[data-when={state}]").wait_for()


def stored():
    return sorted(row["value"] for row in Sheet.objects.get().cells.values() if "value" in row)


def copies(page):
    return page.evaluate("localStorage.length")


def sign_in_again(page, user):
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Sign in, in a new tab").click()
    tab = opened.value
    tab.fill("[name=login]", user.email)
    tab.fill("[name=password]", factories.PASSWORD)
    tab.press("[name=password]", "Enter")
    tab.wait_for_url("**/home/")
    return tab


def test_pasting_columns_and_blocks(page):
    cell(page, 1).fill("7")
    assert "4: there is no row left" in paste(page, 0, "835,2\r\n\r\n-21\r\n4\r\n")
    assert column(page) == ["835,2", "", "-21"]
    page.keyboard.press("Control+z")
    assert column(page) == ["", "7", ""]

    report = paste(page, 1, '8.1\tastm 2\t"two\nlines"\textra\n-18\tDIN 9\t\t\n')
    assert "Sulfur · extra: the grid has no column" in report
    assert "Pour point · DIN 9: it is not among the choices" in report
    assert column(page, "select") == ["ISO 1", "ASTM 2", "ISO 1"]
    assert column(page, ".remark") == ["", "two lines", ""]
    page.get_by_role("button", name="Undo the paste").click()
    assert (column(page), column(page, "select")) == (["", "7", ""], ["ISO 1"] * 3)

    assert "appears more than once" in paste(page, 0, "Density\t835\nDensity\t836\n")
    report = paste(
        page,
        1,
        "Parametro\tUnità\tMetodo\tRisultato\nscorrimento\t°C\tASTM 2\t-24\nColour\t\t\t1\n"
        "Sulfur\t%\t\t0,0008\nDENSITY\tkg/m3\t\t835,4\n",
    )
    assert "Colour · 1: no parameter has this name" in report
    assert "the row asks for another unit (mg/kg)" in report
    assert column(page) == ["835,4", "7", "-24"]
    press(page, "Submit results")
    assert sorted(str(result.value) for result in Result.objects.all()) == ["-24", "7", "835.4"]


def test_the_draft_saves_itself_and_yields_to_a_colleague(page, enrolment):
    cell(page, 0).fill("835.2")
    press(page, "Submit results")
    cell(page, 0).fill("835.3")
    wait_until(page, "saved")
    expect(page.get_by_role("heading", name="Changes not submitted")).to_be_visible()
    assert (stored(), copies(page)) == (["835.3"], 0)

    colleague = factories.make_user()
    Affiliation.objects.create(user=colleague, laboratory=enrolment.laboratory)
    rows = Sheet.objects.get().cells
    rows[enrolment.round.parameters.get(key="density").full_key]["value"] = "835.9"
    save_draft(enrolment=enrolment, actor=colleague, rows=rows)
    cell(page, 1).fill("8.1")
    wait_until(page, "conflict")
    assert stored() == ["835.9"]
    press(page, "Compare the two versions")
    press(page, "Combine and save the draft")
    assert (stored(), copies(page)) == (["8.1", "835.9"], 0)


def test_a_lost_answer_is_no_conflict_with_oneself(page):
    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/autosave/", lose_the_answer, times=1)
    cell(page, 0).fill("835")
    wait_until(page, "offline")
    cell(page, 0).fill("835.2")
    press(page, "Submit results")
    assert str(Result.objects.get().value) == "835.2"


def test_nothing_is_lost_offline(page):
    page.context.set_offline(True)
    cell(page, 0).fill("835.2")
    page.get_by_role("button", name="Submit results").click()
    page.get_by_text("Nothing was sent").wait_for()
    page.context.set_offline(False)
    wait_until(page, "saved")
    assert (stored(), Result.objects.count()) == (["835.2"], 0)

    page.route("**/autosave/", lambda route: route.abort())
    cell(page, 1).fill("8.1")
    page.reload()
    page.unroute("**/autosave/")
    assert column(page) == ["835.2", "", ""]
    page.get_by_role("button", name="Put them back").click()
    wait_until(page, "saved")
    assert (stored(), copies(page)) == (["8.1", "835.2"], 0)


def test_an_expired_sign_in_loses_nothing_and_shows_a_colleague_nothing(page, enrolment):
    colleague = factories.make_user()
    Affiliation.objects.create(user=colleague, laboratory=enrolment.laboratory)
    Session.objects.all().delete()
    cell(page, 0).fill("835.2")
    tab = sign_in_again(page, colleague)
    tab.goto(page.url)
    expect(tab.locator("[data-copy]")).to_be_hidden()
    tab.close()
    page.get_by_role("button", name="Submit results").click()
    page.get_by_text("Nothing was sent").wait_for()
    assert not Sheet.objects.exists()

    Session.objects.all().delete()
    page.route("**/autosave/", lambda route: route.fulfill(status=403))  # until the tab has closed
    sign_in_again(page, enrolment.laboratory.user).close()
    page.unroute("**/autosave/")
    press(page, "Submit results")
    assert (str(Result.objects.get().value), copies(page)) == ("835.2", 0)
