from decimal import Decimal

import pytest
from django.forms.models import model_to_dict

from core.numbers import read_statement
from schemes import starter
from schemes.forms.catalogue import ParameterForm
from schemes.models import Material, Method, Parameter, PrecisionStatement, RulesVersion, Scheme

D1945 = "X<0.1: 0.02 | X<1: 0.07 | X<5: 0.10 | X<=10: 0.12 | 0.15"
GAS_COMPONENTS = [
    *("nitrogen", "carbon-dioxide", "ethane", "propane", "isobutane", "n-butane"),
    *("isopentane", "n-pentane", "hexanes"),
]
GAS_PROPERTIES = [
    *("gross-calorific-value", "net-calorific-value", "gas-density", "relative-density"),
    *("gross-wobbe-index", "net-wobbe-index"),
]
CITED = {
    ("engine-oil", "viscosity-100", "reproducibility", "1.38%"),
    ("engine-oil", "ccs-viscosity", "reproducibility", "7.3%"),
    ("engine-oil", "base-number", "reproducibility", "7%"),
    ("engine-oil", "noack", "reproducibility", "0.33 + 0.058*X"),
    ("engine-oil", "pour-point", "reproducibility", "6"),
    ("diesel", "cfpp", "reproducibility", "3.0 - 0.060*X"),
    *(("natural-gas", key, "reproducibility", D1945) for key in [*GAS_COMPONENTS, "methane"]),
    *(("natural-gas", key, "sigma", "exp(-4.28 + 0.715*ln(X))") for key in GAS_COMPONENTS),
    *(("natural-gas", key, "sigma", "0.2%") for key in GAS_PROPERTIES),
}


@pytest.fixture
def loaded(db):
    starter.load()


def test_every_scheme_has_usable_materials(loaded):
    assert dict(Scheme.objects.values_list("code", "rule_set")) == {
        **dict.fromkeys(["PETR-FUEL", "PETR-LUBE", "PETR-BITU"], "gesd"),
        **dict.fromkeys(["GAS-PGPL", "GAS-GRAF", "GAS-GASQ"], "certified"),
    }
    sizes = {material.key: material.parameters.count() for material in Material.objects.all()}
    assert len(sizes) == 14
    assert min(sizes.values()) >= 6
    assert 20 <= sizes["diesel"] <= 40
    assert 20 <= sizes["petrol"] <= 40
    assert Parameter.objects.get(key="mercaptan-sulfur").plausible_min == Decimal("0.0001")


def test_only_published_figures_are_cited_and_none_is_confirmed(loaded):
    cited = PrecisionStatement.objects.exclude(standing="illustrative")
    assert set(cited.values_list("parameter__material__key", "parameter__key", "kind", "text")) == (
        CITED
    )
    assert not PrecisionStatement.objects.filter(confirmed_at__isnull=False).exists()


def test_every_statement_holds_across_its_plausible_range(loaded):
    for statement in PrecisionStatement.objects.select_related("parameter"):
        parameter = statement.parameter
        for level in (parameter.plausible_min, parameter.plausible_max):
            if not level:
                continue
            limit = read_statement(statement.text).at(float(level))
            assert limit, (parameter.key, level)
            if statement.repeatability:
                assert read_statement(statement.repeatability).at(float(level)) < limit


def test_every_parameter_passes_its_own_form(loaded):
    for parameter in Parameter.objects.prefetch_related("methods", "techniques", "conditions"):
        form = ParameterForm(model_to_dict(parameter), instance=parameter)
        assert form.is_valid(), (parameter.key, form.errors)
        assert parameter.name_it


def test_the_first_rules_forbid_discussing_results(loaded):
    rules = RulesVersion.objects.get()
    assert rules.number == 1
    assert "does not discuss its results" in rules.text
    assert "non discute i propri risultati" in rules.text_it


def test_loading_again_keeps_edits_renames_and_deletions(loaded):
    Scheme.objects.filter(code="PETR-LUBE").update(code="OILS")
    Material.objects.filter(key="grease").delete()
    PrecisionStatement.objects.update(text="1")

    assert starter.load() is False

    assert Scheme.objects.count() == 6
    assert not Material.objects.filter(key="grease").exists()
    assert set(PrecisionStatement.objects.values_list("text", flat=True)) == {"1"}


def test_what_was_there_before_is_left_alone(db, django_assert_max_num_queries):
    scheme = Scheme.objects.create(code="PETR-FUEL", name="Ours", rule_set="robust")
    diesel = Material.objects.create(scheme=scheme, key="diesel", name="Our diesel")
    Method.objects.create(designation="EN 116", title="Our title")

    with django_assert_max_num_queries(250):
        assert starter.load() is True

    assert Scheme.objects.get(code="PETR-FUEL").rule_set == "robust"
    assert not diesel.parameters.exists()
    assert Method.objects.get(designation="EN 116").title == "Our title"
    assert scheme.materials.count() == 7
