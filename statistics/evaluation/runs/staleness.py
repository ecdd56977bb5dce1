"""Whether a round has changed since it was evaluated.

Freezing it again and comparing is the proof, and publication always asks for that. A page need
not pay for it: an evaluation keeps digests of what it was frozen from, and while those still hold
nothing can have changed.
"""

import hashlib
from collections import defaultdict

import ptstats
from evaluation.models import Decision, Evaluation
from evaluation.runs import frozen, parts
from evaluation.runs.freezing import freeze
from results.certificates import certificates_of
from results.models import Submission
from schemes.models import ConditionOption, Method, Round, Technique

ROUND = "round"


def differs(evaluation: Evaluation, now_gives: frozen.RoundInputs) -> bool:
    """Whether its inputs, or the engine, have changed since the evaluation was made."""
    if evaluation.finished_at and evaluation.engine_version != ptstats.ENGINE_VERSION:
        return True
    # Compared as stored, where 0.50 is not 0.5: the report prints the digits.
    return frozen.dump(evaluation.frozen_inputs) != frozen.dump(now_gives)


def is_stale(evaluation: Evaluation, round_: Round) -> bool:
    """The same answer. After decisions alone, it freezes only the parameters that they touch."""
    then, now = evaluation.sources or {}, sources_of(round_)
    is_current_engine = evaluation.engine_version == ptstats.ENGINE_VERSION
    if is_current_engine and then.get(ROUND) == now[ROUND]:
        decided = (int(key) for key in then | now if then.get(key) != now.get(key))
        return any(_parameter_differs(evaluation, round_, pk) for pk in decided)
    if differs(evaluation, freeze(round_)):
        return True
    # What changed makes no difference, such as a new method in the catalogue.
    Evaluation.objects.filter(pk=evaluation.pk).update(sources=now)
    return False


def sources_of(round_: Round) -> dict[str, str]:
    """A digest of each parameter's standing decisions, by its id, and one of everything else.

    A submission's results never change, so its id stands for them. Whatever else `freeze` reads
    for a result must be added here.
    """
    submissions = Submission.objects.current().filter(enrolment__round=round_)
    found: dict[str, list[object]] = defaultdict(list)
    found[ROUND] = [
        frozen.dump(freeze(round_, only=())),
        sorted(submissions.values_list("pk", "enrolment__code")),
        sorted(certificates_of(round_).items()),
        sorted(Method.objects.values_list("pk", "designation")),
        sorted(Technique.objects.values_list("pk", "name")),
        sorted(ConditionOption.objects.values_list("pk", "condition__name", "name")),
    ]
    standing = Decision.objects.of_round(round_).standing()
    for parameter_id, *decision in standing.values_list("result__parameter", "pk", "reason"):
        found[str(parameter_id)].append(decision)
    return {key: hashlib.sha256(repr(facts).encode()).hexdigest() for key, facts in found.items()}


def _parameter_differs(evaluation: Evaluation, round_: Round, parameter_id: int) -> bool:
    key = round_.parameters.select_related("item").get(pk=parameter_id).full_key
    then, _outcomes = parts.read(evaluation, [key])
    now = [one for one in freeze(round_, only=[parameter_id]).parameters if one.key == key]
    return now != list(then.parameters)
