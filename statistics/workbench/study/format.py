"""A validation study, as it is stored, exported and given to `prova validate`.

Files must load for ever: give every new field a default, and rename or remove none.
A section that is absent is an element that the study does not use.
"""

from datetime import date
from decimal import Decimal
from typing import Literal

import msgspec

VERSION = 1

Values = tuple[Decimal, ...]


class Part(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A mistyped key is an error, since ignoring it would silently change a result."""


class Standard(Part, frozen=True):
    """The method's published precision, as statements in X."""

    repeatability: str = ""
    reproducibility: str = ""


class Sample(Part, frozen=True):
    sample: str = ""
    values: Values = ()


class Comparison(Part, frozen=True):
    """One result in a proficiency test or another interlaboratory study."""

    result: Decimal
    mean: Decimal
    round: str = ""
    organiser: str = ""
    day: date | None = None
    from_portal: bool = False


class ReferenceMaterial(Part, frozen=True):
    name: str
    lot: str = ""
    value: Decimal | None = None
    uncertainty: Decimal | None = None
    unit: str = ""
    expires: date | None = None
    certificate: str = ""
    """Its number, or where it is kept."""


class Accuracy(Part, frozen=True):
    reference: Decimal
    values: Values = ()


class Blanks(Part, frozen=True):
    values: Values = ()
    n_avg: int = 1
    loq_factor: Decimal = Decimal(6)
    lod_at_signal_to_noise: Decimal | None = None
    """For chromatography: the level whose signal is three times the noise."""


class Calibration(Part, frozen=True):
    """It serves three elements: the linear range, equal variances and the intercept."""

    x: Values = ()
    y: Values = ()


class Spike(Part, frozen=True):
    added: Decimal
    found: Decimal
    native: Decimal = Decimal(0)
    sample: str = ""


class Recovery(Part, frozen=True):
    spikes: tuple[Spike, ...] = ()
    low: Decimal = Decimal(90)  # per cent
    high: Decimal = Decimal(110)


class OtherMethod(Part, frozen=True):
    """Paired: one result by each method per sample. Otherwise replicates on one sample."""

    method: str = ""
    own: Values = ()
    other: Values = ()
    paired: bool = True


class Stability(Part, frozen=True):
    """A control sample over time. Without `centre` and `s`, the values give them."""

    values: Values = ()
    centre: Decimal | None = None
    s: Decimal | None = None


class Matrix(Part, frozen=True):
    matrix: str = ""
    values: Values = ()


class Qualitative(Part, frozen=True):
    """Repeats of a method that gives a class or a description, which must agree."""

    sample: str = ""
    results: tuple[str, ...] = ()


class Source(Part, frozen=True):
    """Exactly one of `tolerance`, `expanded`, `u`, `purity`, `delta_t` and `calibration`."""

    name: str
    value: Decimal | None = None
    group: str = "other"  # subtotals: mass, volume, purity, repeatability, ...
    tolerance: Decimal | None = None
    distribution: Literal["rectangular", "triangular"] = "rectangular"
    expanded: Decimal | None = None
    k: Decimal | None = None
    u: Decimal | None = None
    purity: Decimal | None = None
    """In per cent, with no stated uncertainty. It is also the source's value."""
    delta_t: Decimal | None = None
    """The temperature range of glassware whose volume is `value`."""
    expansion: Decimal = Decimal("0.0001")  # per °C
    calibration: bool = False
    """The study's calibration line, read at the level `value`."""


class Budget(Part, frozen=True):
    """Either `value` or `equation`."""

    value: Decimal | None = None
    equation: str = ""
    k: Decimal = Decimal(2)
    sources: tuple[Source, ...] = ()


class Study(Part, frozen=True):
    version: int = VERSION
    method: str = ""
    property: str = ""
    matrix: str = ""
    unit: str = ""
    notes: str = ""
    min_determinations: int | None = None
    """What the method's template asks for, where that is more than the general minimum."""
    standard: Standard = Standard()
    repeatability: tuple[Sample, ...] | None = None
    reproducibility: tuple[Comparison, ...] | None = None
    traceability: tuple[ReferenceMaterial, ...] | None = None
    accuracy: Accuracy | None = None
    blanks: Blanks | None = None
    calibration: Calibration | None = None
    recovery: Recovery | None = None
    comparison: OtherMethod | None = None
    stability: Stability | None = None
    matrix_effect: tuple[Matrix, ...] | None = None
    qualitative: tuple[Qualitative, ...] | None = None
    budget: Budget | None = None
