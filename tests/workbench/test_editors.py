from datetime import date
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from msgspec.structs import replace

from core.errors import Refused
from tests.evaluation.rounds import evaluate_and_publish, reported_round
from tests.evaluation.scored import FIRST_DISPATCH, add_scores, amend
from tests.factories import make_laboratory
from workbench.editors.sections import SECTIONS
from workbench.rounds import published_rounds
from workbench.services.studies import approval_obstacles, approve_study, create_study, save_study
from workbench.study import format as f
from workbench.study.method_templates import method_templates

pytestmark = pytest.mark.django_db
D = Decimal


def numbers(text):
    return tuple(map(D, text.split()))


EMPTY = f.Study(method="EN ISO 1", property="Density at 15 °C", unit="kg/m3")
FULL = replace(
    EMPTY,
    matrix="Petrol",
    notes="Invented",
    min_determinations=10,
    standard=f.Standard("0.2", "0.01*X"),
    repeatability=(f.Sample("low", numbers("102 104.0 -101")),),
    reproducibility=(
        f.Comparison(D("8.0"), D("8.1"), "Old", from_portal=True),
        f.Comparison(D("8.1"), D("8.25"), "7", "Elsewhere", date(2025, 3, 4)),
    ),
    traceability=(f.ReferenceMaterial("CRM", "A", D(10), D("0.4"), "g", date(2030, 1, 2), "C1"),),
    accuracy=f.Accuracy(D("8.0"), numbers("8.10 7.9")),
    blanks=f.Blanks(numbers("0 0.05"), 2, D(10), D("0.3")),
    calibration=f.Calibration(numbers("0 0 3 5"), numbers("1 2 301 503")),
    recovery=f.Recovery((f.Spike(D(2), D("2.9"), D(1), "A"),), D(80), D(120)),
    comparison=f.OtherMethod("ASTM 2", numbers("1 2"), numbers("1 2 3"), paired=False),
    stability=f.Stability(numbers("1 2 3"), D(2), D("0.5")),
    matrix_effect=(f.Matrix("E10", numbers("1 2")),),
    qualitative=(f.Qualitative("A", ("clear, bright", "1a")),),
    budget=f.Budget(
        value=D(8),
        sources=(
            f.Source("m", D(1), "mass", tolerance=D("0.0001")),
            f.Source("V", D(5), "glassware", tolerance=D("0.015"), distribution="triangular"),
            f.Source("crm", D(10), expanded=D("0.4"), k=D(2)),
            f.Source("rep", D(10), u=D("0.46")),
            f.Source("P", purity=D("99.5")),
            f.Source("T", D(5), delta_t=D(4), expansion=D("0.001")),
            f.Source("line", calibration=True),
            f.Source("only named so far", group="mass"),
        ),
    ),
)


class Editor:
    """Sends what a browser would: every box as the page last showed it, with some changed."""

    def __init__(self, client, section, study=EMPTY, laboratory=None):
        self.laboratory = laboratory or make_laboratory()
        self.user = self.laboratory.users.first()
        self.record = create_study(laboratory=self.laboratory, study=study, actor=self.user)
        self.client = client
        self.url = reverse("workbench:study_section", args=[self.record.pk, section])
        client.force_login(self.user)
        self.open()

    def open(self):
        self.page = self.client.get(self.url)

    @property
    def form(self):
        return self.page.context["form"]

    @property
    def shown(self):
        boxes = {}
        for field in self.form:
            if field.widget_type in ("select", "checkboxselectmultiple"):
                boxes[field.name] = field.value() or ([] if field.name == "taken" else "")
            elif field.widget_type == "checkbox":
                boxes |= {field.name: "on"} if field.value() else {}
            elif field.widget_type != "clearablefile":
                boxes[field.name] = field.field.widget.format_value(field.value()) or ""
        return boxes

    def send(self, changes=(), **more):
        self.page = self.client.post(self.url, self.shown | dict(changes) | more)
        return self.page.status_code == 302

    @property
    def study(self):
        self.record.refresh_from_db()
        return self.record.study


@pytest.mark.parametrize("language", ["en", "it"])
@pytest.mark.parametrize("section", SECTIONS)
def test_saving_a_page_untouched_changes_nothing(client, section, language):
    laboratory = make_laboratory()
    laboratory.users.update(language=language)
    editor = Editor(client, section, FULL, laboratory)
    assert editor.send(), editor.form.errors
    assert repr(editor.study) == repr(FULL)


def test_every_section_of_the_format_has_a_page():
    optional = {name for name in f.Study.__struct_fields__ if getattr(f.Study(), name) is None}
    assert set(SECTIONS) == optional - {"min_determinations"} | {"general"}


def test_values_take_any_separator_and_either_decimal_mark(client):
    editor = Editor(client, "accuracy")
    assert editor.send(reference="8,0", values="8,10\r\n7.9\t8,2; 8.0, 8,1 8,3;\n1\xa0200,5")
    assert repr(editor.study.accuracy.values) == repr(numbers("8.10 7.9 8.2 8.0 8.1 8.3 1200.5"))


@pytest.mark.parametrize(
    ("section", "typed", "field", "message"),
    [
        ("accuracy", {"reference": "8", "values": "8,1\n8,x"}, "values", "Value 2: “8,x” is not"),
        ("stability", {"values": "1 234,5 1 240,2"}, "values", "one number or two"),
        ("stability", {"s": "0"}, "s", "greater than zero"),
        ("general", {"reproducibility": "2*Y"}, "reproducibility", "“Y” at character 3"),
        ("calibration", {"r2-x": "1", "r2-y": "1; 2"}, "r2-x", "two different levels"),
        ("calibration", {"r1-y": "1"}, "r1-x", "empty"),
        ("recovery", {"low": "120"}, "low", "above the upper"),
        ("recovery", {"r2-added": "0", "r2-found": "1"}, "r2-added", "greater than zero"),
        ("comparison", {"own": "1; 2", "other": "1"}, "other", "there are 2 and 1"),
        ("traceability", {"r0-name": "A", "r0-expires": "soon"}, "r0-expires", "valid date"),
    ],
)
def test_a_bad_value_is_named_at_its_box_and_kept(client, section, typed, field, message):
    editor = Editor(client, section)
    assert not editor.send(typed)
    assert list(editor.form.errors) == [field]
    assert message in editor.form.errors[field][0]
    assert all(text in str(editor.form[name]) for name, text in typed.items())
    assert editor.study == EMPTY


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"r3-figure": "-0,1"}, "r3-figure"),
        ({"r3-figure": ""}, "r3-figure"),
        ({"r3-factor": "2"}, "r3-factor"),
        ({"r3-kind": "expanded"}, "r3-factor"),
        ({"r3-kind": "calibration"}, "r3-figure"),
        ({"r3-kind": ""}, "r3-kind"),
        ({"r3-kind": "guess"}, "r3-kind"),
        ({"value": "", "equation": "m / W"}, "equation"),
    ],
)
def test_a_problem_of_the_budget_finds_its_cell_past_empty_rows(client, typed, field):
    editor = Editor(client, "budget")
    source = {"r3-name": "m", "r3-kind": "rectangular", "r3-value": "1", "r3-figure": "0,1"}
    assert not editor.send({"value": "8", **source, **typed})
    assert list(editor.form.errors) == [field]


def test_an_edit_may_not_break_another_section(client):
    waiting = f.Budget(D(8), sources=(f.Source("line", D(0), calibration=True),))
    editor = Editor(client, "calibration", replace(EMPTY, budget=waiting))
    assert not editor.send({"r0-x": "1", "r0-y": "10; 11", "r1-x": "2", "r1-y": "20"})
    assert "Uncertainty budget: " in editor.form.non_field_errors()[0]


@pytest.mark.parametrize(
    "pasted",
    [
        "1\t102\t99,5\r\n3\t301\r\n",
        "1\t102\n\t99,5\n3\t301",
        "1;102\n1;99,5\n\n3;301",
        "Response\tLivello\n102\t1\n99,5\t1\n301\t3",
    ],
)
def test_pasted_rows_are_shown_before_they_are_saved(client, pasted):
    editor = Editor(client, "calibration")
    assert not editor.send({"r0-x": "0", "r0-y": "2"}, pasted=pasted)
    assert editor.study == EMPTY
    assert editor.send()
    assert editor.study.calibration == f.Calibration(numbers("0 1 1 3"), numbers("2 102 99.5 301"))


def test_gaps_in_pasted_pairs_do_not_shift_the_later_ones(client):
    editor = Editor(client, "comparison")
    assert not editor.send(pasted="1,0\t1,1\n\t2,1\n\n3,0\t3,1\n4,0\t")
    assert (editor.shown["own"], editor.shown["other"]) == ("1,0; ?; 3,0; 4,0", "1,1; 2,1; 3,1")
    assert not editor.send()
    assert "Value 2" in editor.form.errors["own"][0]


def test_a_paste_with_surplus_cells_is_kept_whole(client):
    editor = Editor(client, "recovery")
    assert not editor.send(pasted="A;0;1;1\nB;0;1;1;9")
    assert "Line 2" in editor.form.errors["pasted"][0]
    assert (editor.shown["pasted"], editor.shown["r0-sample"]) == ("A;0;1;1\nB;0;1;1;9", "")


def test_a_file_fills_the_boxes_where_its_bad_value_can_be_mended(client):
    editor = Editor(client, "repeatability")
    file = SimpleUploadedFile("r.csv", b"sample;value\nlow;3,1\nhigh;9,8\nlow;oops\n")
    assert not editor.send(file=file)
    assert editor.shown["r0-values"] == "3,1; oops"
    assert list(editor.form.errors) == ["r0-values"]
    assert editor.send({"r0-values": "3,1; 3,2"})
    assert editor.study.repeatability == (
        f.Sample("low", numbers("3.1 3.2")),
        f.Sample("high", numbers("9.8")),
    )


def test_a_file_adds_to_a_list_and_needs_its_header(client):
    editor = Editor(client, "blanks")
    assert not editor.send(values="0,1", file=SimpleUploadedFile("b.csv", b"0,2\n0,3\n"))
    assert "b.csv, row 1" in editor.form.errors["file"][0]
    assert not editor.send(file=SimpleUploadedFile("b.csv", b"Valore\n0,2\n0,3\n"))
    assert editor.send()
    assert editor.study.blanks.values == numbers("0.1 0.2 0.3")


def test_more_rows_keep_what_is_typed_and_a_removed_row_is_not_checked(client):
    editor = Editor(client, "matrix_effect")
    assert not editor.send({"r0-values": "bad", "r1-matrix": "E5"}, more="")
    assert editor.form.row_count == 8
    assert [field.name for field in editor.form if "autofocus" in str(field)] == ["r3-matrix"]
    assert editor.send({"r0-remove": "on", "r7-values": "1"})
    assert editor.study.matrix_effect == (f.Matrix("E5"), f.Matrix("", numbers("1")))


def test_a_stale_page_warns_once_and_spares_other_sections(client):
    editor = Editor(client, "stability")
    save_study(record=editor.record, study=replace(EMPTY, notes="Theirs"), actor=editor.user)
    assert not editor.send(values="1; 2")
    assert editor.study.stability is None
    assert editor.send()
    assert editor.study == replace(EMPTY, notes="Theirs", stability=f.Stability(numbers("1 2")))


def test_a_registered_material_is_copied_and_outlives_its_entry(client):
    editor = Editor(client, "traceability")
    for laboratory, name in ((editor.laboratory, "Toluene"), (make_laboratory(), "Hexane")):
        laboratory.reference_materials.create(name=name, lot="7", updated_by=editor.user)
    editor.open()
    (offer,) = editor.form.offers
    assert editor.send(taken=[offer.key])
    editor.laboratory.reference_materials.update(lot="8")
    editor.open()
    assert not editor.send(taken=[offer.key])
    assert editor.send(taken=[])
    assert editor.study.traceability == (f.ReferenceMaterial("Toluene", "7"),)


def test_published_rounds_fill_reproducibility_and_can_be_left_out(client, typeset):
    round_ = reported_round()
    laboratory = round_.enrolments.get(code="L2").laboratory
    assert not published_rounds(laboratory, EMPTY)
    evaluate_and_publish(round_)
    for other in ({"method": "ISO 12"}, {"property": "Sulfur"}, {"unit": "g/ml"}):
        assert not published_rounds(laboratory, replace(EMPTY, **other))

    editor = Editor(client, "reproducibility", laboratory=laboratory)
    assert "can reveal your code" in editor.page.text
    assert editor.send({"r0-result": "1", "r0-mean": "2", "r0-day": "04/03/2025"})
    ours, theirs = editor.study.reproducibility
    assert (ours.result, ours.mean, ours.from_portal) == (D("834.8"), D("835.0"), True)
    assert theirs == f.Comparison(D(1), D(2), day=date(2025, 3, 4))

    editor.open()
    assert editor.send(taken=[])
    editor.open()
    assert editor.send()
    assert editor.study.reproducibility == (theirs,)


def test_a_round_that_a_supplement_changed_stops_approval_until_it_is_retaken(client):
    laboratory = make_laboratory()
    changed, confirmed = add_scores(laboratory, ["1", "2"])
    foreign = f.Comparison(D(1), D(2), "Old", day=FIRST_DISPATCH, from_portal=True)
    rows = (*published_rounds(laboratory, EMPTY), foreign)
    editor = Editor(client, "reproducibility", replace(EMPTY, reproducibility=rows), laboratory)
    amend(confirmed, "2")
    assert len(rows) == 3
    assert not approval_obstacles(editor.record)

    amend(changed, "3")
    (obstacle,) = approval_obstacles(editor.record)
    assert f"“{changed.enrolment.round}, " in obstacle
    page = client.get(reverse("workbench:approve_study", args=[editor.record.pk]))
    assert "a supplement has changed" in page.text
    with pytest.raises(Refused, match="supplement"):
        approve_study(record=editor.record, actor=editor.user)

    editor.open()
    assert editor.send(taken=[editor.form.offers[0].key])
    assert [row.result for row in editor.study.reproducibility] == [D("836.5")]
    assert not approval_obstacles(editor.record)


def test_a_supplement_issued_during_typesetting_stops_approval(typeset):
    laboratory = make_laboratory()
    (score,) = add_scores(laboratory, ["1"])
    study = replace(EMPTY, reproducibility=tuple(published_rounds(laboratory, EMPTY)))
    record = create_study(laboratory=laboratory, study=study, actor=laboratory.user)
    typeset.side_effect = lambda html: amend(score, "3") and b"%PDF"
    with pytest.raises(Refused, match="supplement"):
        approve_study(record=record, actor=laboratory.user)


def test_a_template_does_not_offer_zero_as_the_known_value(client):
    editor = Editor(client, "accuracy", method_templates()["sulfur-en-iso-20846"].study())
    assert not editor.send(values="8.1")
    assert list(editor.form.errors) == ["reference"]
    assert editor.send(reference="8")
