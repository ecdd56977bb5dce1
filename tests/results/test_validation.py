from decimal import Decimal

import pytest

from core.errors import BadInput
from results.rows import lines_of, move_to_remark, tidy
from results.validation import InvalidResults, entries_in
from schemes.models import Condition, Technique


@pytest.fixture
def read(rows_for):
    def entries(enrolment, **cells):
        lines = lines_of(enrolment.round)
        return entries_in(lines, tidy(lines, rows_for(enrolment, **cells)))

    return entries


@pytest.fixture
def problems(read):
    def found(enrolment, **cells):
        with pytest.raises(InvalidResults) as caught:
            read(enrolment, **cells)
        return [(problem.column.key, problem.code) for problem in caught.value.problems]

    return found


@pytest.mark.parametrize(
    ("key", "text", "stored"),
    [
        ("density", " 835,2 ", "835.2"),
        ("density", "835", "835"),
        ("density", "835.200", "835.200"),
        ("pour_point", "0", "0"),
        ("pour_point", "−21", "-21"),
    ],
)
def test_a_number_keeps_its_digits(enrolment, read, key, text, stored):
    assert [str(entry.value) for entry in read(enrolment, **{key: text})] == [stored]


@pytest.mark.parametrize(
    ("key", "text", "code"),
    [
        ("sulfur", "< 0.5", "censored"),
        ("sulfur", "n.d.", "censored"),
        ("sulfur", "0,00", "zero"),
        ("sulfur", "-1", "negative"),
        ("sulfur", "8.25", "too_many_digits"),
        ("sulfur", "8 mg/kg", "not_a_number"),
        ("pour_point", "6.000", "ambiguous"),
        ("density", "0.8", "implausible"),
        ("density", "900.1", "implausible"),
    ],
)
def test_a_value_that_breaks_a_rule_is_refused(enrolment, problems, key, text, code):
    assert problems(enrolment, **{key: text}) == [("value", code)]


def test_all_problems_are_named_with_their_place(enrolment, read):
    with pytest.raises(InvalidResults) as caught:
        read(enrolment, density="x", sulfur="0")
    first, second = str(caught.value).splitlines()
    assert first.startswith("Density (Diesel), Result: “x”")
    assert second.startswith("Sulfur (Diesel), Result: Zero")


def test_a_confirmation_holds_only_for_the_value_confirmed(enrolment, read, problems):
    [entry] = read(enrolment, density={"value": "950,0", "confirmed_value": "950"})
    assert entry.value == 950
    changed = {"value": "9500", "confirmed_value": "950"}
    assert problems(enrolment, density=changed) == [("value", "implausible")]


@pytest.mark.parametrize("text", ["<0.5", "> 110", "n.d.", "below the detection limit"])
def test_moving_a_limit_to_the_remarks_marks_the_row_censored(enrolment, read, text):
    [entry] = read(enrolment, sulfur=move_to_remark({"value": text, "remark": "hazy"}, "value"))
    assert (entry.value, entry.censored, entry.remark) == (None, True, f"{text}; hazy")


def test_a_number_is_never_moved_to_the_remarks():
    assert move_to_remark({"value": "8.1"}, "value") == {"value": "8.1"}


def test_other_remarks_and_skipped_rows(enrolment, read):
    entries = read(
        enrolment,
        density={},
        sulfur={"remark": "broken"},
        pour_point={"value": "3", "remark": "<6"},
    )
    assert [(e.value, e.censored) for e in entries] == [(None, False), (3, False)]


def test_the_method_is_assumed_only_where_there_is_no_choice(enrolment, read, problems):
    assert read(enrolment, pour_point={"value": "3", "method": ""})[0].method_id
    assert problems(enrolment, sulfur={"value": "3", "method": ""}) == [("method", "missing")]
    foreign = {"value": "3", "method": "ISO 3"}
    assert problems(enrolment, sulfur=foreign) == [("method", "not_offered")]


def test_technique_and_conditions(enrolment, read):
    sulfur = enrolment.round.parameters.get(key="sulfur")
    technique = sulfur.techniques.create(name="UV fluorescence")
    Technique.objects.create(name="X-ray")
    condition = Condition.objects.create(name="Injection")
    option = condition.options.create(name="Boat")
    sulfur.conditions.add(condition)
    row = {"value": "8", "technique": "uv FLUORESCENCE", f"condition_{condition.pk}": "Boat"}
    [entry] = read(enrolment, sulfur=row)
    assert (entry.technique_id, entry.conditions) == (technique.pk, [option.pk])
    with pytest.raises(InvalidResults, match="Choose one of: UV fluorescence"):
        read(enrolment, sulfur={**row, "technique": "X-ray"})


def test_replicates_keep_their_places(make_enrolment, read):
    row = {"value": "8.1", "value_3": "8.3", "remark": "<3"}
    entries = read(make_enrolment(replicates=3), sulfur=row)
    assert {e.replicate: (e.value, e.censored) for e in entries} == {
        1: (Decimal("8.1"), False),
        2: (None, True),
        3: (Decimal("8.3"), False),
    }


@pytest.mark.parametrize(
    ("value", "u", "k", "expected"),
    [
        ("8", "0.4", "", ("coverage_factor", "missing")),
        ("8", "", "2", ("uncertainty", "missing")),
        ("", "0.4", "2", ("uncertainty", "missing")),
        ("8", "0", "2", ("uncertainty", "out_of_range")),
        ("8", "5%", "2", ("uncertainty", "not_a_number")),
        ("8", "0.4", "95", ("coverage_factor", "out_of_range")),
    ],
)
def test_uncertainty_and_its_factor(make_enrolment, problems, value, u, k, expected):
    row = {"value": value, "uncertainty": u, "coverage_factor": k}
    assert problems(make_enrolment(asks_uncertainty=True), sulfur=row) == [expected]


def test_text_with_no_place_in_the_grid_is_not_dropped(enrolment, read):
    with pytest.raises(BadInput, match="no column “value_2”"):
        read(enrolment, sulfur={"value": "8", "value_2": "9"})
    with pytest.raises(BadInput, match="no parameter “petrol"):
        tidy(lines_of(enrolment.round), {"petrol": {"value": "8"}})


def test_a_control_character_cannot_join_two_figures(enrolment, problems):
    assert problems(enrolment, sulfur="8\x001") == [("value", "not_a_number")]
