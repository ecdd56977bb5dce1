"""The RdP, read back from the PDF's text. No test here may touch the database."""

import io
from dataclasses import replace
from decimal import Decimal

import pytest
from pypdf import PdfReader

from core.models import Organiser
from core.numbers import Digits
from evaluation.runs.frozen import (
    ParameterInput,
    ResultInput,
    RoundInputs,
    StatementInput,
    evaluate_round,
)
from ptstats import StatementKind
from reports.rdp import Material, render_rdp, render_standalone
from reports.rdp.listing import bands
from reports.rdp.sections import Section
from reports.rdp.tables import numbers
from tests.reports import rdp_rounds as rounds
from tests.reports.rdp_rounds import COVER, cards_of


class Report:
    def __init__(self, pdf):
        self.reader = PdfReader(io.BytesIO(pdf))
        self.pages = [" ".join(page.extract_text().split()) for page in self.reader.pages]
        self.text = " ".join(self.pages)


def render(inputs, cover=COVER, language="en"):
    organiser = Organiser(name="Example Institute", email="pt@example.org")
    outcomes = evaluate_round(inputs)
    return Report(render_rdp(inputs, outcomes, cover=cover, organiser=organiser, language=language))


def section(parameter):
    inputs = RoundInputs(parameters=(parameter,))
    (card,) = cards_of(inputs)
    return Section(card, "1")


def eight_results(method=""):
    """The mean is 10, s = √(0.12 / 7) = 0.1309 and u = s / √8 = 0.0463."""
    values = ["9.8", "9.9", "9.9", "10.0", "10.0", "10.1", "10.1", "10.2"]
    return [ResultInput(lab=f"C{i}", value=Decimal(x), method=method) for i, x in enumerate(values)]


@pytest.fixture(scope="module")
def report():
    return render(rounds.gesd_round())


def test_every_result_stands_beside_its_code_score_and_signal(report):
    inputs = rounds.gesd_round()
    rows = [row for card in cards_of(inputs) for row in card.outcome.results]
    numeric = [row for row in rows if row.value is not None]
    assert len(numeric) == 19 + 12 + 5
    for row in numeric:
        cells = (row.lab, row.method, row.value, row.score, row.signal)
        line = " ".join(str(cell) for cell in cells if cell not in (None, ""))
        assert line.replace("-", "−") in report.text


def test_the_cover_identifies_the_report(report):
    for fact in (
        *("Example Institute", "pt@example.org", "Automotive fuels", "Round 12", "9 March 2026"),
        *("Final report", "Ada Example", "Bruno Example", "Example Refinery"),
    ):
        assert fact in report.pages[0]
    assert "draft" not in report.text.lower()


def test_every_page_is_identified_and_the_end_is_marked(report):
    for number, page in enumerate(report.pages, 1):
        assert COVER.identifier in page
        assert f"Page {number} of {len(report.pages)}" in page
    assert "Check the thermometers." in report.text
    assert "There are too few results. — End of document" in report.pages[-1]


def test_bookmarks_lead_to_each_parameter(report):
    (marks,) = [entry for entry in report.reader.outline if isinstance(entry, list)]
    assert [mark.title for mark in marks] == [
        f"6.{number} Diesel: {name}"
        for number, name in enumerate(("Density", "Cloud point", "Water", "Ash"), 1)
    ]
    assert "By laboratory" in report.pages[report.reader.get_destination_page_number(marks[1])]


def test_marks_and_released_words_are_printed_but_not_a_blunders_reason(report):
    for words in ("A †", "A *", "<840.5 — §", "A known method bias."):
        assert words in report.text
    assert "By laboratory * outlier · ° kept in · † blunder · § censored" in report.text
    assert "Remark from code 1111: Cell leaked." in report.text
    assert "Rossi" not in report.text


def test_a_parameter_that_was_not_evaluated_says_why(report):
    assert "Water mg/kg Not evaluated. There are too few results." in report.text
    assert "Ash Not evaluated. There are too few results." in report.text


@pytest.mark.parametrize(
    ("limit", "reach"),
    [("0.56", 0.4), ("0.28", 2 * (0.1**2 + 0.12 / 56) ** 0.5)],
    ids=["z", "z prime"],
)
def test_the_acceptable_range_is_where_the_score_stays_within_two(limit, reach):
    figures = section(rounds.parameter("Density", eight_results(), rounds.limit(limit))).card
    assert figures.band == pytest.approx((10 - reach, 10 + reach))
    assert figures.acceptable_range == tuple(Decimal(f"{10 + x:.2f}") for x in (-reach, reach))
    assert figures.method_reproducibility == Decimal(limit)
    assert figures.round_reproducibility == Decimal(f"{2.8 * (0.12 / 7) ** 0.5:.2f}")


def test_the_figures_follow_the_statement_that_scored_the_results_not_the_default():
    own = StatementInput(text="0.5", kind=StatementKind.SIGMA, method="B")
    figures = section(rounds.parameter("Density", eight_results("B"), rounds.limit("9"), own)).card
    assert (figures.sigma_pt, figures.acceptable_range) == (0.5, (9, 11))
    assert (figures.statements, figures.method_reproducibility) == ([own], None)


def test_numbers_are_padded_to_line_up_on_the_decimal_mark():
    cells = numbers("", ["835.25", "9,5", "839", ""]).cells
    assert cells == ["835.25", "9,5\u2007", "839\u2008\u2007\u2007", ""]


@pytest.mark.parametrize("blocks", [1, 2, 3])
def test_bands_hold_every_row_once_and_in_order(blocks):
    for count in range(1, 200):
        lines = [str(number) for number in range(count)]
        assert [line for band in bands(lines, blocks) for block in band for line in block] == lines


def test_a_long_list_is_whole_and_each_of_its_pages_has_the_heads_and_the_parameter():
    rows = rounds.results(400, 835.2, 0.2)
    density = rounds.parameter("Density", rows, rounds.limit("0.5"))
    long = render(RoundInputs(parameters=(density, rounds.parameter("Ash", []))))
    lines = [f"{row.lab} {row.method} {row.value}" for row in rows]
    assert all(line in long.text for line in lines)
    pages = [page for page in long.pages if any(line in page for line in lines)]
    assert len(pages) > 1
    assert all("Code Method Result" in page for page in pages)
    assert all("6.1 Diesel: Density" in page for page in pages[1:])


def test_a_method_too_long_for_one_line_is_printed_whole():
    method = "A method of our own " * 8
    density = rounds.parameter("Density", eight_results(method), rounds.limit("0.56"))
    assert f"C7 {method}10.2 1.00" in render(RoundInputs(parameters=(density,))).text


def test_spreads_have_three_figures_on_a_row_in_significant_figures():
    digits = Digits(significant_figures=5)
    density = rounds.parameter("Density", eight_results(), rounds.limit("0.56"), digits=digits)
    assert "10.0000 0.0463 0.131 0.200" in render(RoundInputs(parameters=(density,))).text


def test_a_gas_round_shows_certificates_and_en():
    # z′ = 0.15 / √(0.03² + 0.04²) and En = 0.15 / √(0.06² + 0.08²).
    text = render(rounds.gas_round()).text
    assert "4101 ISO 6974 90.25 0.06 90.10 0.08 2 0.030 3.00 A 1.50 A" in text
    assert "4404 ISO 6974 90.4 0.06 — ¶" in text
    assert "ESD" not in text


def test_a_robust_draft_names_the_lender_and_is_watermarked():
    draft = render(rounds.robust_round(), replace(COVER, draft=True))
    assert "Algorithm A" in draft.text
    assert "are those of “ISO 12185”" in draft.text
    assert all("DRAFT" in page.replace(" ", "") for page in draft.pages)


def test_italian_has_its_own_texts_and_a_decimal_comma_and_typed_markup_stays_text():
    typed = "<i>x</i> &amp; {{ z }}"
    rows = [replace(row, remark=typed) for row in eight_results(method=typed)]
    density = rounds.parameter("Density", rows, rounds.limit("0.56"), name_it=typed, unit=typed)
    cover = replace(COVER, materials=(Material(name="Diesel", preparation=typed),), client=typed)
    text = render(RoundInputs(parameters=(density,)), cover, "it").text
    assert "9 marzo 2026" in text
    assert f"C0 {typed} 9,8 −1,00" in text
    assert f"6.1 {typed} {typed}" in text
    assert f"Diesel {typed}" in text
    assert "Verificare i termometri." in text


def test_a_report_from_files_claims_no_round_and_no_secret_codes():
    density = rounds.parameter("Density", eight_results(), rounds.limit("0.56"), digits=Digits())
    inputs = RoundInputs(parameters=(density,))
    text = Report(render_standalone(inputs, evaluate_round(inputs), title="trial")).text
    assert "C7 10.2 1.00" in text
    assert "Final report" not in text
    assert "drawn at random" not in text


def test_a_parameter_that_was_not_evaluated_has_no_assigned_value_in_its_chart():
    def chart(text):
        statement = StatementInput(text=text, kind=StatementKind.SIGMA)
        results = tuple(eight_results())
        parameter = ParameterInput(key="k", name="K", statements=(statement,), results=results)
        return section(parameter).distribution_chart()

    assert "dasharray" in chart("0.2")
    assert "<svg" in chart("X - 20")
    assert "dasharray" not in chart("X - 20")
