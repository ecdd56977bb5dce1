import io
import zipfile
from datetime import timedelta
from decimal import Decimal

import pytest
import xlsxwriter
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone, translation
from python_calamine import CalamineWorkbook

from core.tables import same_unit
from results.models import Sheet, Submission
from results.services.sheets import save_draft
from results.uploads.template import template_of
from schemes.models import Condition, Material, Round, Technique
from schemes.services.items import copy_item
from tests import factories


class Uploader:
    """A laboratory's manager at the upload page."""

    def __init__(self, client, enrolment):
        self.client, self.enrolment = client, enrolment
        self.url = reverse("results:upload", args=[enrolment.pk])
        client.force_login(enrolment.laboratory.user)

    def send(self, content, name="lab.csv"):
        data = content.encode() if isinstance(content, str) else content
        self.page = self.client.post(self.url, {"table": SimpleUploadedFile(name, data)})
        return self

    def press(self, action, *, accept=False):
        context = self.page.context
        ticked = [question.name for question in context["preview"].questions if accept]
        data = {**context["carried"].initial, "action": action, "accept": ticked}
        response = self.client.post(self.url, data)
        if response.status_code != 302:
            self.page = response
        return response

    @property
    def faults(self):
        return [(fault.row, fault.column, fault.cause) for fault in self.page.context["faults"]]

    @property
    def results(self):
        return list(self.enrolment.submissions.first().results.all())

    @property
    def values(self):
        return [(r.parameter.key, str(r.value)) for r in self.results]

    def template(self):
        return self.client.get(reverse("results:template", args=[self.enrolment.pk])).content


@pytest.fixture
def lab(client, enrolment):
    return Uploader(client, enrolment)


def cells_of(workbook):
    return CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()


def filled(workbook, *values):
    """The template's cells in a new workbook, with results under the fifth heading."""
    rows, output = cells_of(workbook), io.BytesIO()
    for row, value in zip(rows[4:], values, strict=False):
        row[4] = value
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return output.getvalue()


def add_condition(enrolment):
    density = enrolment.round.parameters.get(key="density")
    condition = Condition.objects.create(name="Cell (type)", name_it="Cella (tipo)")
    density.conditions.add(condition)
    density.techniques.add(Technique.objects.create(name="U-tube", name_it="Tubo a U"))
    return condition.options.create(name="Glass, thin", name_it="Vetro, sottile")


def test_template_lists_the_round_as_text_and_identifies_nobody(lab, enrolment):
    factories.submit(enrolment, density="835.2")
    workbook = lab.template()
    assert cells_of(workbook)[3:5] == [
        ["Material", "Parameter", "Unit", "Digits", "Result", "Method", "Remarks", "Round"],
        ["Diesel", "Density", "kg/m³", "1 decimal", "", "ISO 1", "", str(enrolment.round)],
    ]
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    text = "".join(archive.read(name).decode() for name in archive.namelist())
    assert 'numFmtId="49"' in text  # ECMA-376's number for the text format
    assert text.count('<dataValidation type="list"') == 3
    for absent in (enrolment.code, enrolment.laboratory.name, "vbaProject", "<f>"):
        assert absent not in text


@pytest.mark.parametrize("language", ["en", "it"])
def test_template_in_either_language_comes_back(lab, enrolment, language):
    option = add_condition(enrolment)
    density = enrolment.round.parameters.get(key="density")
    chosen = {f"condition_{option.condition_id}": option.name, "technique": "U-tube"}
    with translation.override(language):
        workbook = template_of(enrolment.round, {density.full_key: chosen})
    lab.send(filled(workbook, "835,20", "", "−21"), "t.xlsx")
    assert lab.page.context["preview"].warnings == []
    assert not Sheet.objects.exists()
    lab.press("submit")
    assert lab.values == [("density", "835.20"), ("pour-point", "-21")]
    assert (lab.results[0].conditions, lab.results[0].technique.name) == ([option.pk], "U-tube")
    assert Submission.objects.get().source == "file"


def test_untouched_template_is_refused(lab):
    assert "no results" in lab.send(lab.template(), "t.xlsx").faults[0][2]


def test_template_of_another_round_is_refused(lab, make_enrolment):
    other = make_enrolment().round
    [(row, _column, cause)] = lab.send(filled(template_of(other, {}), "835.2"), "t.xlsx").faults
    assert row == 5
    assert f"“{other}”" in cause


@pytest.mark.parametrize(
    "content",
    [
        "parameter,value\ndensity,835.2\n",
        "Export\n\nRISULTATO;Unità;Parametro;Operatore\n835,2;KG/M3;MASSA VOLUMICA;Rossi\n",
        "Parameter\tResult\tMaterial\nGroup A\t\t\nDENSITY\t8.352e2\tdiesel\nSulfur\t\t\n",
    ],
)
def test_own_files(lab, enrolment, content):
    enrolment.round.parameters.filter(key="density").update(name_it="Massa volumica")
    lab.send(content).press("submit")
    assert lab.values == [("density", "835.2")]


def test_every_bad_row_is_listed_and_nothing_is_saved(lab):
    lab.send(
        "parameter;value;unit;method\n"
        "Density;0,8352;g/cm³;\nSulfur;8,1;;ISO 9\nsulfur;8,2;;\nColour;1;;\n"
        "Pour point;1.234;;\n;5;;\n"
    )
    assert [fault[:2] for fault in lab.faults] == [
        (2, "Unit"),
        (2, "Result"),
        (3, "Method"),
        (4, "Parameter"),
        (5, "Parameter"),
        (6, "Result"),
        (7, "Parameter"),
    ]
    assert "Row 3 already gives Sulfur" in lab.page.text
    for action in ("save", "submit"):
        assert lab.press(action, accept=True).status_code == 200
    assert not Sheet.objects.exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("name,amount\nDensity,835.2\n", "column is missing"),
        ("parameter,valore,result\nDensity,835.2,835.3\n", "more than once"),
        ("parameter,value\n", "no rows"),
        ("parameter,value,remarks\nDensity,835,2\n", "835,2, split"),
        ("parameter,value,digits\nDensity,835,2\n", "835,2, split"),
        ("parameter,value,operator\nSulfur,8.1,Rossi\nDensity,835,2\n", "835,2, split"),
        ("parameter,replicate,value\nDensity,2,835.2\n", "not a replicate"),
        ("parameter,material,value\nDensity,Petrol,835.2\n", "in the material “Petrol”"),
    ],
)
def test_refusals(lab, content, cause):
    assert cause in lab.send(content).faults[0][2]


def test_a_whole_number_may_stand_before_another(lab):
    lab.send("parameter,value,operator\nPour point,-21,7\n").press("submit")
    assert lab.values == [("pour-point", "-21")]


def test_stored_numbers_and_dates(lab):
    def workbook(code):
        output = io.BytesIO()
        with xlsxwriter.Workbook(output) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["Parameter", "Result"])
            sheet.write_row(1, 0, ["Sulfur", 0.1 + 0.2])
            sheet.write_row(2, 0, ["Pour point", 6], book.add_format({"num_format": code}))
        return output.getvalue()

    [(row, column, cause)] = lab.send(workbook("dd/mm/yy"), "t.xlsx").faults
    assert (row, column, "date" in cause) == (3, "Result", True)
    lab.send(workbook("0.000"), "t.xlsx").press("submit")
    assert lab.values == [("sulfur", "0.3"), ("pour-point", "6")]


def test_oversized_file_is_refused(lab):
    assert "larger than 1 MB" in lab.send(b"x" * (2**20 + 1)).page.text


@pytest.mark.parametrize(
    ("text", "unit", "is_same"),
    [
        ("mm^2/s", "mm²/s", True),
        ("% m/m", "% (m/m)", True),
        ("ºC", "°C", True),
        ("-", "", True),
        ("% (V/V)", "% (m/m)", False),
        ("MPa·s", "mPa·s", False),
        ("g/kg", "mg/kg", False),
    ],
)
def test_units(text, unit, is_same):
    assert same_unit(text, unit) is is_same


def test_a_name_in_two_materials_needs_the_material(lab, enrolment):
    petrol = Material.objects.create(scheme=enrolment.round.scheme, key="petrol", name="Petrol")
    copy_item(enrolment.round, petrol, [factories.make_parameter(petrol, **factories.DENSITY)])
    assert "petrol.density" in lab.send("parameter,value\nDensity,745.1\n").faults[0][2]
    for row in ("Density,745.1,PETROL", "petrol.density,745.1,"):
        lab.send(f"parameter,value,material\n{row}\n").press("submit")
        assert [result.parameter.full_key for result in lab.results] == ["petrol.density"]


@pytest.mark.parametrize(
    "content",
    [
        "parameter;replicate 1;replicate 2;U;k\nDensity;835,2;835,4;0,3;2\n",
        "parametro;replica;valore;U;k\nDensity;2;835,4;0,3;2\nDensity;1;835,2;0,3;2\n",
    ],
)
def test_replicates_in_columns_or_rows(client, make_enrolment, content):
    lab = Uploader(client, make_enrolment(replicates=2, asks_uncertainty=True))
    lab.send(content).press("submit")
    assert [(r.replicate, r.value, r.uncertainty, r.coverage_factor) for r in lab.results] == [
        (1, Decimal("835.2"), Decimal("0.3"), 2),
        (2, Decimal("835.4"), Decimal("0.3"), 2),
    ]


def test_replicates_must_agree_on_the_method(client, make_enrolment):
    lab = Uploader(client, make_enrolment(replicates=2))
    lab.send("parameter;replicate;value;method\nSulfur;1;8;ISO 1\nSulfur;2;9;ASTM 2\n")
    assert [fault[:2] for fault in lab.faults] == [(3, "Method")]


def test_a_limit_is_moved_only_on_request(lab):
    lab.send("parameter;value;remarks\nSulfur;<0,002;diluted\n")
    for action in ("save", "submit"):
        assert "Nothing was saved" in lab.press(action).text
    assert not Sheet.objects.exists()
    lab.press("submit", accept=True)
    assert [(r.value, r.censored, r.remark) for r in lab.results] == [
        (None, True, "<0,002; diluted")
    ]


def test_an_implausible_value_needs_confirming_each_time_it_changes(lab):
    assert lab.send("parameter;value\nDensity;83,5\n").press("submit").status_code == 200
    assert not Sheet.objects.exists()
    lab.press("submit", accept=True)
    assert lab.values == [("density", "83.5")]
    assert lab.send("parameter;value\nDensity;83,6\n").press("submit").status_code == 200
    assert lab.press("save").status_code == 302
    assert lab.values == [("density", "83.5")]
    assert Sheet.objects.get().has_unsubmitted_changes


def test_preview_shows_changes_and_keeps_other_parameters(lab, enrolment):
    factories.submit(
        enrolment, density="835.2", sulfur={"censored": True, "remark": "<3"}, **{"pour-point": -9}
    )
    preview = lab.send("parameter;value\nDensity;835,2\nSulfur;4,0\n").page.context["preview"]
    cells = [cell for change in preview.changes for cell in change.cells if cell.is_changed]
    assert [(cell.before, cell.after) for cell in cells] == [("", "4.0"), ("<3", "")]
    lab.press("submit")
    assert lab.values == [("density", "835.2"), ("sulfur", "4.0"), ("pour-point", "-9")]


def test_a_colleagues_change_is_shown_before_it_is_overwritten(lab, enrolment, rows_for):
    lab.send("parameter;value\nDensity;835,2\n")
    theirs = rows_for(enrolment, density="836.0", sulfur="8.1")
    save_draft(enrolment=enrolment, actor=enrolment.laboratory.user, rows=theirs)
    response = lab.press("submit")
    assert response.status_code == 409
    assert "836.0" in response.text
    assert Sheet.objects.get().cells == theirs
    lab.press("submit")
    assert lab.values == [("density", "835.2"), ("sulfur", "8.1")]


def test_a_double_click_submits_once(lab):
    lab.send("parameter;value\nDensity;835,2\n")
    assert [lab.press("submit").status_code for _click in range(2)] == [302, 302]
    assert Submission.objects.count() == 1


def test_an_error_elsewhere_in_the_draft_allows_only_a_draft(lab, enrolment, rows_for):
    rows = rows_for(enrolment, sulfur="abc")
    save_draft(enrolment=enrolment, actor=enrolment.laboratory.user, rows=rows)
    assert "Other rows" in lab.send("parameter;value\nDensity;835,2\n").press("submit").text
    assert lab.press("save").status_code == 302
    assert not Submission.objects.exists()


def test_the_deadline_may_pass_during_the_preview(lab):
    lab.send("parameter;value\nDensity;835,2\n")
    Round.objects.update(deadline=timezone.now() - timedelta(minutes=1))
    assert lab.press("submit").status_code == 409
    assert not Sheet.objects.exists()
