"""What is shown of an evaluation, to whom, and with how many digits.

Every page, PDF, export, API answer and command lays out these cards, and decides none of that. A
card's figures are rounded decimals, and None where there is none or it is withheld. Its `outcome`
is the engine's, unrounded. Only `stored` needs the database.
"""

from evaluation.scorecard.levels import CellCard, LevelCard, Study
from evaluation.scorecard.parameters import Audience, MethodCard, ParameterCard
from evaluation.scorecard.results import ResultCard
from evaluation.scorecard.rounds import Scorecard

__all__ = [
    "Audience",
    "CellCard",
    "LevelCard",
    "MethodCard",
    "ParameterCard",
    "ResultCard",
    "Scorecard",
    "Study",
]
