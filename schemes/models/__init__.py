from schemes.models import programme, subcontractors
from schemes.models.catalogue import (
    Condition,
    ConditionOption,
    Material,
    Method,
    Parameter,
    PrecisionStatement,
    Scheme,
    Technique,
)
from schemes.models.documents import Instructions, RulesVersion
from schemes.models.material import HomogeneityCheck, MaterialDecision, StabilityCheck
from schemes.models.rounds import Round, RoundParameter, RoundStatement, TestItem
from schemes.models.shared import RULE_SET_NAMES, RoundKind
from schemes.stages import Stage

__all__ = [
    "RULE_SET_NAMES",
    "Condition",
    "ConditionOption",
    "HomogeneityCheck",
    "Instructions",
    "Material",
    "MaterialDecision",
    "Method",
    "Parameter",
    "PrecisionStatement",
    "Round",
    "RoundKind",
    "RoundParameter",
    "RoundStatement",
    "RulesVersion",
    "Scheme",
    "StabilityCheck",
    "Stage",
    "Technique",
    "TestItem",
    "programme",
    "subcontractors",
]
