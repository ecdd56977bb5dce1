from evaluation.models import actions, past
from evaluation.models.runs import Comment, Decision, Evaluation, EvaluationPart
from evaluation.models.scores import Score

__all__ = ["Comment", "Decision", "Evaluation", "EvaluationPart", "Score", "actions", "past"]
