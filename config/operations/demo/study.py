"""An invented validation study, left as a draft for the visitor to change and approve."""

from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from accounts.models import Laboratory
from workbench.models.studies import RegisteredMaterial, ValidationStudy
from workbench.services.materials import save_material
from workbench.services.studies import create_study
from workbench.study import format as parts


def _values(text: str) -> parts.Values:
    return tuple(map(Decimal, text.split()))


def _budget() -> parts.Budget:
    sources = (
        parts.Source("Balance", Decimal("2.5"), "mass", tolerance=Decimal("0.0002")),
        parts.Source("Microsyringe", Decimal(20), "volume", tolerance=Decimal("0.4")),
        parts.Source("Dibutyl sulfide", group="purity", purity=Decimal("98.0")),
        parts.Source("Reference material", Decimal("9.60"), expanded=Decimal("0.50"), k=Decimal(2)),
        parts.Source("Calibration line", group="calibration", calibration=True),
        parts.Source("Repeatability", Decimal("9.5"), "repeatability", u=Decimal("0.24")),
    )
    return parts.Budget(value=Decimal("9.5"), sources=sources)


def invent_study(laboratory: Laboratory) -> ValidationStudy:
    actor, today = laboratory.recipients()[0], timezone.localdate()
    material = RegisteredMaterial(
        laboratory=laboratory,
        name="Invented sulfur standard in isooctane",
        lot="D-114",
        value=Decimal("9.60"),
        uncertainty=Decimal("0.50"),
        unit="mg/kg",
        expires=today + timedelta(days=400),
        certificate="Binder 3",
    )
    save_material(material=material, actor=actor)
    rounds = tuple(
        parts.Comparison(
            Decimal(result), Decimal(mean), name, "Invented organiser", today - timedelta(days=age)
        )
        for name, result, mean, age in (("A", "6.9", "7.24", 560), ("B", "8.8", "8.41", 190))
    )
    study = parts.Study(
        method="EN ISO 20846",
        property="Sulfur",
        matrix="Petrol",
        unit="mg/kg",
        notes="Every figure in this study is invented, the standard's r and R included.",
        min_determinations=7,
        standard=parts.Standard(repeatability="0.06*X + 0.4", reproducibility="0.17*X + 1"),
        repeatability=(
            parts.Sample("Low", _values("3.6 3.4 3.5 3.7 3.5 3.3 3.6 3.5")),
            parts.Sample("Middle", _values("9.4 9.7 9.2 9.6 9.9 9.3 9.5 9.7")),
            parts.Sample("High", _values("24.1 24.9 24.4 23.7 24.6 25.0 24.2 24.5")),
        ),
        reproducibility=rounds,
        traceability=(material.entry,),
        accuracy=parts.Accuracy(Decimal("9.60"), _values("9.5 9.8 9.4 9.7 9.3 9.6 9.9 9.4")),
        blanks=parts.Blanks(_values("0.12 0.07 0.15 0.09 0.04 0.11 0.13 0.08 0.06 0.10")),
        calibration=parts.Calibration(
            x=_values("2 2 2 5 5 5 10 10 10 20 20 20 30 30 30"),
            y=_values("171 163 178 428 419 434 846 859 851 1706 1689 1698 2541 2560 2552"),
        ),
        stability=parts.Stability(
            _values(
                "9.5 9.7 9.4 9.6 9.8 9.3 9.6 9.5 9.9 9.4 9.7 9.2 9.6 9.8 9.5 9.4 9.7 9.6 9.3 9.8"
            )
        ),
        budget=_budget(),
    )
    return create_study(laboratory=laboratory, study=study, actor=actor)
