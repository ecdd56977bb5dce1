"""False alarms and power of the hint about laboratories that agree too closely."""

import time
from argparse import ArgumentParser
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from ptstats.agreement import close_pairs

Table = NDArray[np.float64]
SIZES = ((12, 10), (30, 20), (80, 40))
"""Laboratories and parameters."""


@dataclass(frozen=True)
class Population:
    """How honest laboratories behave. Steps and biases are in standard deviations."""

    name: str
    steps: tuple[float, ...] = (0.1, 0.5, 1, 2)
    correlation: float = 0
    """Within each block of five parameters, like the points of a distillation curve."""
    unevenness: float = 0
    """The standard deviation of the logarithm of a laboratory's own spread."""
    method_bias: float = 0
    """The spread, over parameters, of the offset of a method that a quarter of them use."""
    missing: float = 0

    def draw(self, random: np.random.Generator, labs: int, parameters: int) -> Table:
        shared = random.normal(size=(parameters, labs))[np.arange(parameters) // 5]
        own = random.normal(size=(parameters, labs))
        table = self.correlation**0.5 * shared + (1 - self.correlation) ** 0.5 * own
        table *= random.lognormal(0, self.unevenness, labs)
        table[:, -labs // 4 :] += random.normal(0, self.method_bias, (parameters, 1))
        table[random.random(table.shape) < self.missing] = np.nan
        return table

    def report(self, random: np.random.Generator, table: Table) -> dict[int, dict[str, Decimal]]:
        """Each parameter in whole reporting steps, with the true value anywhere between two."""
        shape = (len(table), 1)
        rounded = np.round(table / random.choice(self.steps, shape) + random.random(shape))
        return {
            parameter: {str(lab): Decimal(x) for lab, x in enumerate(row) if np.isfinite(x)}
            for parameter, row in enumerate(rounded.tolist())
        }


MIXED = Population("all of these", correlation=0.8, unevenness=0.4, method_bias=1, missing=0.2)
POPULATIONS = (
    Population("fine rounding", steps=(0.01,)),
    Population("coarse rounding", steps=(1, 2, 3)),
    Population("correlated parameters", correlation=0.95),
    Population("uneven laboratories", unevenness=0.6),
    Population("a biased method", method_bias=1.5),
    MIXED,
)
COPIES = {"copies all": (1, 0), "copies, noise 0.2 s": (1, 0.2), "copies half": (0.5, 0)}
"""The share of parameters that laboratory 1 takes from laboratory 0, and the noise it adds."""


def false_alarms(population: Population, labs: int, parameters: int, rounds: int) -> int:
    """How many honest rounds have any pair flagged."""
    random = np.random.default_rng([1, labs, parameters])
    return sum(
        bool(close_pairs(population.report(random, population.draw(random, labs, parameters))))
        for _ in range(rounds)
    )


def detections(share: float, noise: float, labs: int, parameters: int, rounds: int) -> int:
    """In how many rounds the one copying pair is flagged."""
    random = np.random.default_rng([2, labs, parameters])
    population, copied, found = Population("independent"), round(share * parameters), 0
    for _ in range(rounds):
        table = population.draw(random, labs, parameters)
        table[:copied, 1] = table[:copied, 0] + random.normal(0, noise, copied)
        pairs = close_pairs(population.report(random, table))
        found += any(pair.labs == ("0", "1") for pair in pairs)
    return found


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=100, help="for each figure (%(default)s)")
    rounds = parser.parse_args().rounds

    def line(name: str, cells: list[str]) -> None:
        print(f"{name:<24}" + "".join(f"{cell:>10}" for cell in cells), flush=True)

    line(f"Flagged, of {rounds} rounds", [f"{labs} × {parameters}" for labs, parameters in SIZES])
    for population in POPULATIONS:
        line(population.name, [str(false_alarms(population, *size, rounds)) for size in SIZES])
    for name, copying in COPIES.items():
        line(name, [str(detections(*copying, *size, rounds)) for size in SIZES])

    random = np.random.default_rng(3)
    values = MIXED.report(random, MIXED.draw(random, 1000, 40))
    start = time.process_time()
    flagged = len(close_pairs(values))
    print(f"1000 × 40, honest: {flagged} pairs in {time.process_time() - start:.2f} s of CPU")


if __name__ == "__main__":
    main()
