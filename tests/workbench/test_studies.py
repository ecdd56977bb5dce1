from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone, translation
from msgspec.structs import replace

from config.operations.demo.study import invent_study
from core.errors import Refused
from core.models import AuditEntry, Document
from schemes.models import RoundKind, Scheme
from schemes.starter import loader
from tests.factories import make_laboratory
from tests.schemes.test_stale_edits import Page
from tests.workbench.studies import SMALL, approved, draft, registered
from workbench.models.studies import ValidationStudy
from workbench.services import studies as services
from workbench.services.materials import delete_material, save_material
from workbench.standards import study_from
from workbench.study.files import read_study, write_study
from workbench.study.format import Accuracy, ReferenceMaterial, Sample, Standard, Study
from workbench.study.method_templates import method_templates
from workbench.study.outline import ELEMENTS
from workbench.study.progress import obstacles, panels

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]

USUAL = {"repeatability", "reproducibility", "traceability", "accuracy", "budget"}


@pytest.fixture
def lab(client):
    laboratory = make_laboratory(member=False)
    client.force_login(laboratory.user)
    return laboratory


def url(name, *args):
    return reverse(f"workbench:{name}", args=args)


def used(study):
    return {section for section, element in ELEMENTS.items() if element.is_in(study)}


@pytest.mark.parametrize(
    ("key", "elements", "determinations"),
    [
        ("ron-en-iso-5164", USUAL, 5),
        ("lead-en-237", USUAL | {"blanks", "calibration"}, 7),
        ("density-en-iso-12185", USUAL, 10),
        ("gum-en-iso-6246", USUAL - {"accuracy"} | {"blanks"}, 10),
        ("oxygen-en-1601", USUAL | {"blanks"}, 7),
        ("copper-corrosion-en-iso-2160", {"qualitative", "traceability"}, 5),
        ("appearance", {"qualitative"}, 5),
    ],
)
def test_a_template_preselects_its_elements(key, elements, determinations):
    study = method_templates()[key].study()
    assert (used(study), study.min_determinations) == (elements, determinations)


def test_only_lead_sulfur_and_benzene_have_a_calibration_line():
    studies = [template.study() for template in method_templates().values()]
    assert {each.property for each in studies if each.calibration} == {"Lead", "Sulfur", "Benzene"}


def test_every_template_awaits_its_data_and_exports_a_readable_file():
    for template in method_templates().values():
        study = template.study()
        assert not any(each.problems or each.findings for each in panels(study, date(2030, 1, 1)))
        assert len(obstacles(study)) == len(used(study))
        assert read_study(write_study(study), filename="study.json") == study


def test_a_template_speaks_the_users_language():
    with translation.override("it"):
        study = method_templates()["lead-en-237"].study()
    assert (study.property, study.matrix) == ("Piombo", "Benzina")
    names = [source.name for source in study.budget.sources]
    assert names == ["Massa", "Volume", "Purezza", "Ripetibilità"]


def test_the_catalogue_gives_precision_with_its_standing_to_its_own_method_only():
    templates = method_templates()
    assert study_from(templates["ron-en-iso-5164"]).standard == Standard()
    loader.load()
    ron = study_from(templates["ron-en-iso-5164"])
    assert ron.standard == Standard(repeatability="0.2", reproducibility="0.7")
    assert "illustrative" in ron.notes
    assert study_from(templates["sulfur-en-iso-20846"]).standard.reproducibility
    assert study_from(templates["sulfur-en-iso-20884"]).standard == Standard()


def test_a_clients_scheme_gives_no_precision_to_a_study():
    loader.load()
    Scheme.objects.update(kind=RoundKind.COMMISSIONED)
    assert study_from(method_templates()["ron-en-iso-5164"]).standard == Standard()


def test_a_large_study_is_kept_whole(lab):
    large = replace(SMALL, repeatability=(Sample("", (Decimal("5.01"),) * 2000),) * 9)
    draft(lab, large)
    assert ValidationStudy.objects.get().study == large


def test_each_laboratory_numbers_its_own_studies_and_figures_keep_their_digits(lab):
    records = [draft(lab), draft(make_laboratory()), draft(lab)]
    assert [each.identifier for each in records] == ["VAL-001", "VAL-001", "VAL-002"]
    assert str(ValidationStudy.objects.first().study.accuracy.values[0]) == "5.10"


def test_a_stale_edit_is_refused(lab):
    record = draft(lab)
    stale = ValidationStudy.objects.get()
    services.save_study(record=record, study=replace(SMALL, notes="first"), actor=lab.user)
    for arguments in ({"record": stale}, {"record": record, "edits": 0}):
        with pytest.raises(Refused, match="changed after"):
            services.save_study(study=SMALL, actor=lab.user, **arguments)
    assert ValidationStudy.objects.get().study.notes == "first"


def test_approval_freezes_the_study_and_a_change_makes_a_revision(client, lab, typeset):
    record = draft(lab)
    earlier = ValidationStudy.objects.get()
    client.post(url("approve_study", record.pk), {"edits": 0, "language": "it"})
    record.refresh_from_db()
    assert (record.approved_by, record.report.language) == (lab.user, "it")
    assert client.get(url("study_report", record.pk)).content.startswith(b"%PDF-1.7")
    assert typeset.call_count == 1
    with pytest.raises(Refused, match="approved"):
        services.save_study(record=earlier, study=Study(), actor=lab.user)
    for action in (services.delete_draft, services.approve_study):
        with pytest.raises(Refused, match="approved"):
            action(record=earlier, actor=lab.user)

    assert client.post(url("revise_study", record.pk)).status_code == 302
    assert client.post(url("revise_study", record.pk)).status_code == 409
    [row] = client.get(url("studies")).context["page"]
    assert (row.number, row.revision, row.is_approved, row.study) == (1, 1, False, SMALL)
    client.post(url("delete_study", row.pk))
    assert list(ValidationStudy.objects.all()) == [record]
    assert not AuditEntry.objects.filter(subject_type__startswith="workbench").exists()


def test_what_the_approver_did_not_see_is_not_approved(client, lab):
    record = draft(lab)
    services.save_study(record=record, study=replace(SMALL, notes="later"), actor=lab.user)
    page = client.post(url("approve_study", record.pk), {"edits": 0, "language": "en"})
    assert "changed after you opened" in page.text
    assert not ValidationStudy.objects.get().is_approved
    assert not Document.objects.exists()


def test_an_element_without_data_stops_approval_but_not_the_draft_report(client, lab):
    record = draft(lab, replace(SMALL, repeatability=()))
    assert "Repeatability: enter its data" in client.get(url("approve_study", record.pk)).text
    with pytest.raises(Refused, match="Repeatability"):
        services.approve_study(record=record, actor=lab.user)
    assert client.get(url("study_report", record.pk)).content.startswith(b"%PDF-1.7")
    assert not Document.objects.exists()


def test_a_failed_criterion_is_shown_before_approval(client, lab):
    record = draft(lab, replace(SMALL, accuracy=Accuracy(Decimal(9), SMALL.accuracy.values)))
    page = client.get(url("approve_study", record.pk))
    assert [each.outcome for each in page.context["doubts"]] == ["failed"]
    assert services.can_approve_study(lab.user, record)


def test_an_approved_study_is_judged_as_on_its_day(client, lab):
    expired = ReferenceMaterial("Toluene", expires=timezone.localdate() - timedelta(days=5))
    record = approved(lab, Study(property="Lead", traceability=(expired,)))

    def outcome():
        return client.get(url("study", record.pk)).context["panels"][0].findings[0].outcome

    today = outcome()
    ValidationStudy.objects.update(approved_at=timezone.now() - timedelta(days=30))
    assert outcome() != today


def test_the_database_refuses_an_approval_without_its_report(lab):
    draft(lab)
    with pytest.raises(IntegrityError):
        ValidationStudy.objects.update(approved_at=timezone.now(), approved_by=lab.user)


def test_the_services_refuse_another_laboratory(lab):
    record, frozen, material = draft(lab), approved(lab), registered(lab)
    stranger = make_laboratory().user
    for action, arguments in (
        (services.create_study, {"laboratory": lab, "study": SMALL}),
        (services.save_study, {"record": record, "study": SMALL}),
        (services.approve_study, {"record": record}),
        (services.delete_draft, {"record": record}),
        (services.revise_study, {"record": frozen}),
        (save_material, {"material": material}),
        (delete_material, {"material": material}),
    ):
        with pytest.raises(PermissionDenied):
            action(actor=stranger, **arguments)


def test_a_new_study_shows_what_it_needs_and_elements_come_and_go(client, lab):
    page = client.post(url("new_study"), {"study": "benzene-en-238"}, follow=True)
    record = page.context["record"]
    assert "Temperature of the glassware" in page.text
    client.post(url("add_element", record.pk, "recovery"))
    client.post(url("remove_element", record.pk, "calibration"), {"edits": 1})
    record.refresh_from_db()
    assert used(record.study) == USUAL | {"blanks", "recovery"}
    assert client.post(url("add_element", record.pk, "notes")).status_code == 404


def test_adding_an_element_twice_keeps_its_data(client, lab):
    client.post(url("add_element", draft(lab).pk, "accuracy"))
    assert ValidationStudy.objects.get().study == SMALL


def test_the_demo_study_is_complete_and_its_budget_needs_the_line(client, lab):
    record = invent_study(lab)
    page = client.get(url("study", record.pk))
    assert page.context["ready"]
    assert all(panel.findings for panel in page.context["panels"])
    assert page.text.count('<figure class="chart"') >= 4
    client.post(url("remove_element", record.pk, "calibration"), {"edits": 0})
    with pytest.raises(Refused, match="these sources: Calibration line"):
        services.approve_study(record=ValidationStudy.objects.get(), actor=lab.user)


def test_an_export_imports_as_a_new_draft(client, lab):
    content = client.get(url("export_study", approved(lab).pk)).content
    client.post(url("import_study"), {"study": SimpleUploadedFile("a.json", content)})
    copy = ValidationStudy.objects.first()
    assert (copy.number, copy.is_approved, copy.text.encode()) == (2, False, content)


def test_a_bad_file_names_the_place(client, lab):
    file = SimpleUploadedFile("a.json", b'{"blanks": {"n_avg": 0}}')
    assert "a.json, blanks.n_avg" in client.post(url("import_study"), {"study": file}).text
    assert not ValidationStudy.objects.exists()


def test_the_register_keeps_a_certificate_and_flags_expiry(client, lab):
    fields = {"name": "Toluene", "value": "871,50", "expires": "2020-01-31"}
    client.post(url("new_material"), {**fields, "pdf": SimpleUploadedFile("c.pdf", b"%PDF-1.4")})
    material = lab.reference_materials.get()
    client.post(url("material", material.pk), {**fields, "lot": "7"})
    assert client.get(url("material_certificate", material.pk)).content == b"%PDF-1.4"
    page = client.get(url("materials")).text
    assert all(text in page for text in ("871.50", "Expired", "Toluene (7)"))
    client.post(url("delete_material", material.pk))
    assert not lab.reference_materials.exists()


def test_a_stale_form_does_not_undo_a_colleagues_change_to_a_material(client, lab):
    material = registered(lab, value=Decimal("871.50"), expires=date(2030, 1, 31))
    address = url("material", material.pk)
    mine, theirs = (Page(client.get(address)).data for _ in range(2))
    assert client.post(address, {**theirs, "value": "871.30"}).status_code == 302
    stopped = client.post(address, {**mine, "lot": "7"})
    assert "Certified value is now “871.30”" in stopped.text
    assert lab.reference_materials.get().lot == ""
    client.post(address, Page(stopped).data)
    material.refresh_from_db()
    assert (material.lot, str(material.value)) == ("7", "871.30")


def test_a_late_save_keeps_a_newer_certificate_and_revives_no_material(lab):
    late = registered(lab)
    newer = save_material(material=lab.reference_materials.get(), pdf=b"%PDF-1.4", actor=lab.user)
    assert save_material(material=late, actor=lab.user).document == newer.document
    delete_material(material=newer, actor=lab.user)
    with pytest.raises(Refused, match="has been removed"):
        save_material(material=late, actor=lab.user)


def test_the_register_refuses_at_the_field(client, lab):
    fields = {"name": "Toluene", "uncertainty": "-1", "pdf": SimpleUploadedFile("c.pdf", b"<p>")}
    page = client.post(url("new_material"), fields)
    assert set(page.context["form"].errors) == {"uncertainty", "pdf"}
    assert 'value="Toluene"' in page.text
    assert not lab.reference_materials.exists()


@pytest.mark.parametrize("name", ["studies", "materials"])
def test_longer_lists_take_no_more_queries(client, lab, name):
    def queries(more):
        for _ in range(more):
            approved(lab)
            registered(lab, pdf=b"%PDF-1.4")
        client.get(url(name))
        with CaptureQueriesContext(connection) as captured:
            client.get(url(name))
        return len(captured)

    assert queries(1) == queries(4)
