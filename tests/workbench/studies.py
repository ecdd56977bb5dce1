"""Studies and register entries for tests."""

from decimal import Decimal

from django.utils import timezone

from core import documents
from workbench.models.studies import RegisteredMaterial
from workbench.services.materials import save_material
from workbench.services.studies import create_study
from workbench.study.format import Accuracy, Study

VALUES = tuple(map(Decimal, ["5.10", "4.9", "5.2", "5.0", "4.8", "5.1", "4.9"]))
SMALL = Study(method="ISO 1", property="Lead", accuracy=Accuracy(Decimal("5.00"), VALUES))


def draft(laboratory, study=SMALL):
    return create_study(laboratory=laboratory, study=study, actor=laboratory.user)


def approved(laboratory, study=SMALL):
    record = draft(laboratory, study)
    record.approved_by, record.approved_at = laboratory.user, timezone.now()
    record.report = documents.store(b"a report", filename="report.pdf")
    record.save()
    return record


def registered(laboratory, pdf=None, **fields):
    material = RegisteredMaterial(laboratory=laboratory, **{"name": "Toluene", **fields})
    return save_material(material=material, pdf=pdf, actor=laboratory.user)
