"""A frozen evaluation by code. Members read this, so it holds only what the RdP prints."""

from typing import Any

from rest_framework import serializers

from core.api.fields import DecimalString
from evaluation.api.fields import one_of
from evaluation.models import Evaluation
from evaluation.scorecard import LevelCard, ParameterCard, ResultCard
from evaluation.scorecard.measurand import Measurand
from evaluation.scorecard.stored import scorecard_of
from ptstats import Reason, ScoreType, Signal, Status
from ptstats.precision import CellStatus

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
    scorecard = scorecard_of(evaluation)
    return {
        "engine_version": scorecard.outcomes.engine_version,
        "parameters": [_parameter(card) for card in scorecard.parameters],
        "levels": [_level(card) for card in scorecard.levels],
    }


def measurand(card: Measurand) -> dict[str, Any]:
    """What `MeasurandSerializer` takes. The API names things in English."""
    return {"parameter": card.key, **_take(card.parameter, "name", "material", "unit")}


def scored(card: ResultCard) -> dict[str, Any]:
    """What `ScoredSerializer` and its subclasses take."""
    return {
        **_take(card.outcome, "lab", "value", "method", "status", "kept", "reason"),
        **_take(card.outcome, "score_type", "score", "signal", "en", "en_signal"),
        **_take(card, "assigned_value", "sigma_pt"),
        "censored_text": card.given.censored_text,
    }


def _parameter(card: ParameterCard) -> dict[str, Any]:
    return {
        **measurand(card),
        **_take(card.outcome, "group", "evaluated", "reason", "supplied", "used"),
        **_take(card, "assigned_value", "sd", "u", "sigma_pt"),
        "score_type": card.scale and card.scale.score_type,
        "results": [scored(result) for result in card.results],
    }


def _level(card: LevelCard) -> dict[str, Any]:
    return {
        **measurand(card),
        **card.figures,
        "labs": card.outcome.labs,
        "cells": [
            {
                **_take(cell.outcome, "lab", "status"),
                "replicates": [one.value for one in cell.results if one.value is not None],
            }
            for cell in card.cells
        ],
    }


def _take(source: object, *names: str) -> dict[str, Any]:
    return {name: getattr(source, name) for name in names}
