from datetime import date
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from scipy import stats

from core.errors import BadInput, Refused
from evaluation.models.past import PastRound, SeriesEntry
from evaluation.runs import frozen
from evaluation.runs.files import read_round
from evaluation.series.chart import Point, series_chart
from evaluation.series.entries import rounds_per_parameter, series_of
from evaluation.series.groups import By, Group, groups_of
from evaluation.series.services import add_past_round
from evaluation.series.trends import Occasion, contrasts, tracks
from ptstats import Certificate, Consensus, RuleSet, Settings
from schemes.models import Parameter, RoundKind
from tests.evaluation.past import ASTM, ISO, TABLE, imported
from tests.evaluation.rounds import DENSITIES, evaluate_and_publish, reported_round
from tests.factories import make_round, make_user

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("typeset")]


@pytest.fixture
def density():
    return make_round().parameters.get(key="density").origin


@pytest.fixture
def coordinator(client):
    user = make_user(is_coordinator=True)
    client.force_login(user)
    return user


def published(**fields):
    round_ = reported_round(**fields)
    evaluate_and_publish(round_)
    return round_, round_.parameters.get().origin


def summarised(results, rules=RuleSet.GESD, **fields):
    parameter = frozen.ParameterInput(key="x", name="X", results=tuple(results), **fields)
    inputs = frozen.RoundInputs(settings=Settings(rules=rules), parameters=(parameter,))
    groups = groups_of(parameter, frozen.evaluate_round(inputs).parameters[0], inputs.settings)
    return {group.name: group for group in groups}


def results_of(values, method="A"):
    return [
        frozen.ResultInput(lab=f"{method}{n}", value=Decimal(value), method=method)
        for n, value in enumerate(values)
    ]


def test_a_published_round_counts_without_its_outlier_and_is_read_once(coordinator):
    _, parameter = published()
    (occasion,) = series_of(parameter, coordinator).occasions
    assert [group.name for group in occasion.groups] == ["", "ISO 1"]
    for group in occasion.groups:
        figures = group.n, group.mean, group.observed, group.standard, group.ratio
        assert figures == pytest.approx((8, 835, 0.56, 1.4, 0.4))
    with CaptureQueriesContext(connection) as queries:
        series_of(parameter, coordinator)
    assert not any('"inputs"' in query["sql"] for query in queries)


def test_superseded_and_unpublished_evaluations_do_not_count(coordinator):
    round_, parameter = published()
    assert series_of(parameter, coordinator).occasions
    round_.evaluations.update(superseded_at=timezone.now())
    assert not series_of(parameter, coordinator).occasions
    assert reported_round().parameters.get().origin_id not in rounds_per_parameter(coordinator)


def test_a_commissioned_round_counts_for_its_own_staff_alone(coordinator):
    round_, parameter = published(kind=RoundKind.COMMISSIONED)
    imported(parameter.material, round_.coordinator, is_commissioned=True)
    assert len(series_of(parameter, round_.coordinator).occasions) == 2
    assert rounds_per_parameter(round_.coordinator) == {parameter.pk: 2}
    assert not series_of(parameter, coordinator).occasions
    assert not rounds_per_parameter(coordinator)


def test_bias_is_welchs_interval(density, coordinator):
    imported(density.material, coordinator, table=TABLE + "X,Density,835.3,ASTM 2,\n")
    astm, iso = tracks(series_of(density, coordinator).occasions, By.METHOD)
    (contrast,) = contrasts([astm, iso], iso)
    test = stats.ttest_ind([*map(float, ASTM), 835.3], [*map(float, ISO)], equal_var=False)
    bias = contrast.bias
    interval = bias.value - bias.expanded, bias.value + bias.expanded
    assert interval == pytest.approx(tuple(test.confidence_interval()))
    assert iso.name == "ISO 1"
    assert bias.is_significant


def test_rounds_that_disagree_widen_the_uncertainty_and_ratios_pool_as_variances():
    def occasion(mean, sd, n):
        groups = [
            Group(by=By.METHOD, name="A", n=30, mean=0, sd=0.1),
            Group(by=By.METHOD, name="B", n=n, mean=mean, sd=sd, standard=0.28),
        ]
        return Occasion("", date(2020, 1, 1), False, groups)

    a, b = tracks([occasion(1, 0.1, 5), occasion(2, 0.1, 5), occasion(3, 0.2, 9)], By.METHOD)
    bias = contrasts([b], a)[0].bias
    assert (bias.value, bias.expanded) == pytest.approx((2, 4.303 / 3**0.5), abs=1e-3)
    assert not bias.is_significant
    assert (b.pooled_ratio, b.rounds_above) == pytest.approx(((40 / 16) ** 0.5, 1))


def test_a_robust_round_keeps_a_gross_error_out_of_its_methods():
    group = summarised(results_of(DENSITIES), RuleSet.ROBUST)["A"]
    assert (group.n, group.sd) == pytest.approx((8, 0.2))


def test_two_results_make_no_group_and_methods_apart_no_whole():
    results = results_of(ISO) + results_of(ASTM[:2], "B")
    assert list(summarised(results, consensus=Consensus(per_method=True))) == ["A"]


def test_the_differences_between_cylinders_are_no_part_of_the_spread():
    results = [
        frozen.ResultInput(
            lab=value, value=Decimal(value), certificate=Certificate(*map(Decimal, (level, 0, 2)))
        )
        for value, level in (("9.9", 10), ("20.0", 20), ("30.1", 30))
    ]
    whole = summarised(results, RuleSet.CERTIFIED)[""]
    assert (whole.mean, whole.sd) == pytest.approx((20, 0.1))


def test_a_round_in_another_unit_is_left_out_and_named(density, coordinator):
    imported(density.material, coordinator)
    density.unit = "g/ml"
    series = series_of(density, coordinator)
    assert (series.occasions, series.in_other_units) == ([], ["Spring"])


def upload(client, density, table):
    fields = {"material": density.material_id, "name": "Spring", "held_on": "2019-04-01"}
    fields |= {"rule_set": "gesd", "file": SimpleUploadedFile("old.csv", table.encode())}
    return client.post(reverse("evaluation:import_past_round"), fields, follow=True)


def test_an_import_is_previewed_added_and_removed(client, density, coordinator):
    page = reverse("evaluation:series_parameter", args=[density.pk])
    preview = upload(client, density, TABLE).text
    assert "“U-tube” is not in the catalogue" in preview
    assert "Spring" not in client.get(page).text
    past = PastRound.objects.get()
    assert not PastRound.objects.visible_to(make_user(is_coordinator=True))
    client.post(reverse("evaluation:add_past_round", args=[past.pk]))
    shown = client.get(page).text
    assert "Imported" in shown
    assert "Reads higher" in shown
    assert "Reads lower" in client.get(page, {"by": "technique", "against": "Hydrometer"}).text
    assert "OLD" not in f"{preview}{shown}{list(SeriesEntry.objects.values())}"
    client.post(reverse("evaluation:remove_past_round", args=[past.pk]))
    assert not SeriesEntry.objects.exists()


def test_every_bad_row_is_listed_and_nothing_kept(client, density, coordinator):
    bad = "A,colour,1,,\nB,density,high,,\nOLDi0,Density,835,,\nC,sulfur,0,,\n"
    page = upload(client, density, TABLE + bad).text
    assert all(f"old.csv, row {row}" in page for row in (12, 13, 14, 15))
    assert not PastRound.objects.exists()


def test_what_cannot_be_imported(density, coordinator):
    material = density.material
    with pytest.raises(PermissionDenied):
        imported(material, make_user(is_expert=True))
    with pytest.raises(BadInput, match="future"):
        imported(material, coordinator, held_on=date(2999, 1, 1))
    with pytest.raises(BadInput, match="nothing to add"):
        imported(material, coordinator, table="lab,parameter,value\nA,density,835\n")
    with pytest.raises(BadInput, match="must be “kg/m³”"):
        imported(material, coordinator, table="lab,parameter,value,unit\nA,density,0.8,g/ml\n")
    twin = imported(material, coordinator, name="SPRING", add=False)
    imported(material, coordinator)
    with pytest.raises(Refused, match="already"):
        add_past_round(past=twin, actor=coordinator)
    Parameter.objects.filter(material=material).update(name_it="Doppio")
    with pytest.raises(BadInput, match="density, sulfur"):
        imported(material, coordinator, table="lab,parameter,value\nA,doppio,835\n")


def test_more_rounds_take_no_more_queries(client, density, coordinator):
    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(reverse("evaluation:series"))
            client.get(reverse("evaluation:series_parameter", args=[density.pk]))
        return len(made)

    imported(density.material, coordinator)
    queries()
    few = queries()
    for name in "abc":
        imported(density.material, coordinator, name=name)
    assert queries() == few


@pytest.mark.parametrize("value", [0, 1e-7, -3, 5e9])
def test_the_chart_draws_a_lone_point_of_any_size(value):
    assert "nan" not in series_chart([Point("04/2019", value)], name="Bias")


def test_only_a_remark_that_states_a_limit_is_censored(tmp_path):
    results, parameters = tmp_path / "r.csv", tmp_path / "p.csv"
    parameters.write_text("parameter,unit\nx,kPa\n")
    rows = ["A,x,,under repair", "B,x,under repair,", "C,x,,under 5 kPa", "D,x,<0.5,"]
    results.write_text("\n".join(["lab,parameter,value,remark", *rows]))
    inputs, warnings = read_round(
        results=results, parameters=parameters, certificates=None, settings=Settings()
    )
    assert [(one.lab, one.value) for one in inputs.parameters[0].results] == [
        ("C", None),
        ("D", None),
    ]
    assert [warning.row for warning in warnings] == [2, 3]
