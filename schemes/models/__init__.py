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
from schemes.models.shared import RoundKind, RuleSet
from schemes.stages import Stage

__all__ = [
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
    "RuleSet",
    "RulesVersion",
    "Scheme",
    "StabilityCheck",
    "Stage",
    "Technique",
    "TestItem",
    "programme",
    "subcontractors",
]
