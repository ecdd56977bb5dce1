from evaluation.models import actions, past
from evaluation.models.runs import Comment, Decision, Evaluation, Score

__all__ = ["Comment", "Decision", "Evaluation", "Score", "actions", "past"]
