"""A frozen evaluation by code. Members read this, so it holds only what the RdP prints."""

from collections.abc import Iterator
from typing import Any

from rest_framework import serializers

from core.api.fields import DecimalString
from evaluation.api.fields import one_of, printed
from evaluation.models import Evaluation
from evaluation.runs import frozen
from evaluation.scorecard.scales import shared_scale
from ptstats import Outcome, Reason, ScoreType, Signal, Status
from ptstats.precision import CellStatus, LevelPrecision

SIGNAL = "`W` for a warning, `A` for action, empty when adequate, and null with no score."


class ScoredSerializer(serializers.Serializer):
    """One result and what it was scored against."""

    value = DecimalString(allow_null=True)
    censored_text = serializers.CharField(help_text="The bound of a censored result: `<0.5`.")
    method = serializers.CharField()
    status = one_of(Status)
    assigned_value = DecimalString(allow_null=True)
    sigma_pt = DecimalString(allow_null=True)
    score_type = one_of(ScoreType, allow_null=True)
    score = DecimalString(allow_null=True)
    signal = one_of(Signal, allow_null=True, help_text=SIGNAL)
    en = DecimalString(allow_null=True)
    en_signal = one_of(Signal, allow_null=True, help_text=SIGNAL)


class CodedResultSerializer(ScoredSerializer):
    lab = serializers.CharField(help_text="The laboratory's code in this round.")
    kept = serializers.BooleanField(help_text="Flagged as an outlier, and kept in the statistics.")


class MeasurandSerializer(serializers.Serializer):
    parameter = serializers.CharField(help_text="Its key in the round: `diesel.density`.")
    name = serializers.CharField()
    material = serializers.CharField()
    unit = serializers.CharField()


class ParameterOutcomeSerializer(MeasurandSerializer):
    group = serializers.CharField(allow_null=True, help_text="The method, if each stands apart.")
    evaluated = serializers.BooleanField()
    reason = one_of(Reason, allow_null=True)
    supplied = serializers.IntegerField()
    used = serializers.IntegerField()
    assigned_value = DecimalString(allow_null=True)
    sd = DecimalString(allow_null=True)
    u = DecimalString(allow_null=True)
    sigma_pt = DecimalString(allow_null=True, help_text="Null unless every score shares it.")
    score_type = one_of(ScoreType, allow_null=True)
    results = CodedResultSerializer(many=True)


class CodedCellSerializer(serializers.Serializer):
    lab = serializers.CharField()
    status = one_of(CellStatus)
    replicates = serializers.ListField(child=DecimalString())


class PrecisionLevelSerializer(MeasurandSerializer):
    labs = serializers.IntegerField()
    mean = DecimalString(allow_null=True)
    s_r = DecimalString(allow_null=True)
    s_R = DecimalString(allow_null=True)
    r = DecimalString(allow_null=True)
    R = DecimalString(allow_null=True)
    cells = CodedCellSerializer(many=True)


class OutcomesSerializer(serializers.Serializer):
    """Statistics have the digits that the RdP prints; scores come from the unrounded ones."""

    engine_version = serializers.CharField()
    parameters = ParameterOutcomeSerializer(many=True, help_text="Empty if collaborative.")
    levels = PrecisionLevelSerializer(many=True, help_text="Empty unless collaborative.")


def outcomes_of(evaluation: Evaluation) -> dict[str, Any]:
    """What `OutcomesSerializer` takes, for a finished evaluation."""
    inputs, outcomes = evaluation.frozen_inputs, evaluation.frozen_outcomes
    precision = {outcome.key: outcome.precision for outcome in outcomes.parameters}
    return {
        "engine_version": outcomes.engine_version,
        "parameters": [_entry(*entry) for entry in frozen.entries(inputs, outcomes)],
        "levels": [
            _level(one, found) for one in inputs.parameters if (found := precision[one.key])
        ],
    }


def _measurand(parameter: frozen.ParameterInput) -> dict[str, Any]:
    return {"parameter": parameter.key, **_take(parameter, "name", "material", "unit")}


def _entry(parameter: frozen.ParameterInput, outcome: Outcome) -> dict[str, Any]:
    shared = None if outcome.assigned_value is None else shared_scale(outcome.results)
    sigma_pt, score_type = shared or (None, None)
    statistics = {**_take(outcome, "assigned_value", "sd", "u"), "sigma_pt": sigma_pt}
    return {
        **_measurand(parameter),
        **_take(outcome, "group", "evaluated", "reason", "supplied", "used"),
        **{
            name: printed(x, parameter.digits.of_statistic(name)) if outcome.evaluated else None
            for name, x in statistics.items()
        },
        "score_type": score_type,
        "results": list(_results(parameter, outcome)),
    }


def _results(parameter: frozen.ParameterInput, outcome: Outcome) -> Iterator[dict[str, Any]]:
    sent = {result.lab: result for result in parameter.results}
    for row in outcome.results:
        certificate = sent[row.lab].certificate
        consensus = printed(row.assigned_value, parameter.digits) if outcome.evaluated else None
        yield {
            **_take(row, "lab", "value", "method", "status", "kept"),
            **_take(row, "score_type", "score", "signal", "en", "en_signal"),
            "censored_text": sent[row.lab].censored_text,
            "assigned_value": certificate.value if certificate else consensus,
            "sigma_pt": printed(row.sigma_pt, parameter.digits.of_spread),
        }


def _level(parameter: frozen.ParameterInput, found: LevelPrecision) -> dict[str, Any]:
    sent = parameter.by_lab()
    statistics = _take(found, "mean", "s_r", "s_R", "r", "R")
    return {
        **_measurand(parameter),
        **{name: printed(x, parameter.digits.of_statistic(name)) for name, x in statistics.items()},
        "labs": found.labs,
        "cells": [
            {
                **_take(cell, "lab", "status"),
                "replicates": [one.value for one in sent[cell.lab] if one.value is not None],
            }
            for cell in found.cells
        ],
    }


def _take(source: object, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}
