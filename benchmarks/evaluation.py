"""How the time to evaluate and store a round grows from 100 to 1,000 laboratories."""

import gc
import statistics
import time
from argparse import ArgumentParser
from importlib import import_module
from typing import TYPE_CHECKING

from benchmarks.common import scratch_installation, synthetic_round
from ptstats import RuleSet, Settings

if TYPE_CHECKING:
    from schemes.models import Round

SMALL, LARGE, PARAMETERS = 100, 1000, 40
CONSENSUS = [rules.value for rules in RuleSet if rules.traits.has_consensus]
TARGET = 12


def cpu_seconds(round_: "Round", labs: int) -> float:
    """Freeze the results, store them, run the job and store its outcomes, as the portal does."""
    runs = import_module("evaluation.runs.services")  # it needs Django to have started
    actor = round_.coordinators.get()
    gc.collect()
    start = time.process_time()
    evaluation = runs.request_evaluation(round_=round_, actor=actor)
    elapsed = time.process_time() - start
    evaluation.refresh_from_db()
    groups = [group for each in evaluation.frozen_outcomes.parameters for group in each.groups]
    scores = sum(result.score is not None for group in groups for result in group.results)
    if scores != labs * PARAMETERS:
        raise SystemExit(f"{scores} scores were stored instead of {labs * PARAMETERS}.")
    return elapsed


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--rules", choices=CONSENSUS, default=Settings().rules.value)
    parser.add_argument("--repeats", type=int, default=3, help="default: %(default)s")
    args = parser.parse_args()
    times: dict[int, list[float]] = {SMALL: [], LARGE: []}
    with scratch_installation():
        cpu_seconds(synthetic_round(10, PARAMETERS, rule_set=args.rules), 10)  # loads libraries
        for seed in range(args.repeats):
            for labs, taken in times.items():
                round_ = synthetic_round(labs, PARAMETERS, seed=seed, rule_set=args.rules)
                taken.append(cpu_seconds(round_, labs))
    for labs, taken in times.items():
        each = ", ".join(f"{seconds:.2f}" for seconds in taken)
        print(f"{labs:>4} × {PARAMETERS}: {statistics.median(taken):.2f} s of CPU ({each})")
    ratio = statistics.median(times[LARGE]) / statistics.median(times[SMALL])
    print(f"Ratio of medians: {ratio:.1f} (target: at most {TARGET})")
    raise SystemExit(ratio > TARGET)


if __name__ == "__main__":
    main()
