"""Short ways to build the engine's inputs."""

from decimal import Decimal

from ptstats import Parameter, Precision, Result, Settings, evaluate_parameter, parse_statement

# The mean is 10 and s = √(0.12 / 7).
EIGHT = "9.8 9.9 9.9 10.0 10.0 10.1 10.1 10.2"


def results(values, prefix="", **fields):
    """Results from values by code, or from a line of them, where "<" is censored."""
    if isinstance(values, str):
        values = {
            f"{prefix}{code}": None if text == "<" else Decimal(text)
            for code, text in enumerate(values.split(), start=1)
        }
    return [Result(lab, value, **fields) for lab, value in values.items()]


def evaluate_groups(rows, sigma=None, *, settings=None, precisions=(), **parameter):
    default = [Precision(parse_statement(sigma))] if sigma else []
    rules = Parameter(precisions=(*default, *precisions), **parameter)
    return evaluate_parameter(rows, rules, settings or Settings())


def evaluate(*args, **options):
    (outcome,) = evaluate_groups(*args, **options)
    return outcome


def of(outcome, lab):
    return next(result for result in outcome.results if result.lab == lab)


def having(outcome, status):
    return [result.lab for result in outcome.results if result.status == status]


def warning_codes(outcome):
    return [warning.code for warning in outcome.warnings]
