"""Invented rounds that reach every part of the RdP."""

import datetime
import random
from dataclasses import replace
from decimal import Decimal

from core.numbers import Digits
from evaluation.runs.frozen import (
    ParameterInput,
    ResultInput,
    RoundInputs,
    StatementInput,
    evaluate_round,
)
from evaluation.scorecard import Scorecard
from ptstats import Certificate, Consensus, RuleSet, Settings, StatementKind
from reports.rdp import Cover, Material

COVER = Cover(
    identifier="PETR-FUEL_12_RdP",
    date=datetime.date(2026, 3, 9),
    scheme_code="PETR-FUEL",
    scheme_name="Automotive fuels",
    scheme_name_it="Combustibili per autotrazione",
    round_number=12,
    coordinators=("Ada Example",),
    authorised_by="Bruno Example",
    client="Example Refinery",
    materials=(
        Material(
            name="Diesel",
            name_it="Gasolio",
            preparation="One batch was stirred and bottled.",
            preparation_it="Un solo lotto è stato agitato e imbottigliato.",
        ),
    ),
    comments="Check the thermometers.",
    comments_it="Verificare i termometri.",
)


def limit(text, method=""):
    return StatementInput(text=text, kind=StatementKind.REPRODUCIBILITY, method=method)


def results(count, mean, sd, methods=("ISO 3675", "ISO 12185", "ISO 12185")):
    draw = random.Random(count)
    return [
        ResultInput(
            lab=str(1000 + 37 * i),
            value=Decimal(f"{draw.gauss(mean, sd):.1f}"),
            method=methods[i % len(methods)],
        )
        for i in range(count)
    ]


def parameter(name, rows, *statements, **fields):
    usual = {"material": "Diesel", "material_it": "Gasolio", "digits": Digits(decimals=1)}
    return ParameterInput(
        key=name, name=name, results=tuple(rows), statements=statements, **usual | fields
    )


def gesd_round():
    density = results(20, 835.2, 0.2)
    density[0] = replace(density[0], value=Decimal("0.8"), blunder_reason="Rossi Labs used g/ml")
    density[1] = replace(density[1], value=Decimal("839"))
    density[2] = replace(density[2], value=Decimal("837.0"), keep_reason="A known method bias.")
    density[3] = replace(density[3], value=None, censored_text="<840.5", remark="Cell leaked.")
    parameters = (
        parameter("Density", density, limit("0.5"), unit="kg/m³", name_it="Densità"),
        parameter("Cloud point", results(12, -8, 1), limit("9"), limit("2", "ISO 3675"), unit="°C"),
        parameter("Water", results(5, 60, 9), limit("20%"), unit="mg/kg"),
        parameter("Ash", []),
    )
    return RoundInputs(parameters=parameters, silent_labs=("9001",))


def robust_round():
    sulfur = parameter("Sulfur", results(14, 8, 0.5), consensus=Consensus(per_method=True))
    return RoundInputs(settings=Settings(rules=RuleSet.ROBUST), parameters=(sulfur,))


def gas_round():
    def cylinder(lab, value, certified):
        certificate = certified and Certificate(Decimal(certified), Decimal("0.08"), Decimal(2))
        return ResultInput(
            lab=lab,
            value=Decimal(value),
            method="ISO 6974",
            uncertainty=Decimal("0.06"),
            certificate=certificate,
        )

    rows = [
        cylinder("4101", "90.25", "90.10"),
        cylinder("4202", "89.93", "89.98"),
        cylinder("4303", "90.02", "90.01"),
        cylinder("4404", "90.4", None),
    ]
    sigma = StatementInput(text="0.03", kind=StatementKind.SIGMA)
    methane = parameter(
        "Methane", rows, sigma, unit="% mol", digits=Digits(decimals=2), material="", material_it=""
    )
    return RoundInputs(settings=Settings(rules=RuleSet.CERTIFIED, en=True), parameters=(methane,))


def cards_of(inputs):
    return Scorecard(inputs, evaluate_round(inputs)).parameters
