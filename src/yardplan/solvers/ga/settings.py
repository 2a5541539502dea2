"""The genetic algorithm's settings. The paper's values are lost, so the defaults are ours."""

from dataclasses import dataclass
from numbers import Integral, Real

from yardplan.errors import InputError, Problem


@dataclass(frozen=True, kw_only=True)
class GASettings:
    """Settings for `solve(..., method="ga")`.

    Attributes:
        subperiod_min: Length of a subperiod.
        overlap_min: How much of a subperiod the next one plans again.
        population: Chromosomes in a generation.
        stall: A subperiod ends after this many generations without a better chromosome.
        max_generations: It ends after this many in any case.
        crossover_max, crossover_min: Chance of crossover, for average pairs and for the fittest.
        mutation_max, mutation_min: Chance that a gene mutates, likewise.
        uniform_generations: Generations of uniform mutation, before single-gene mutation takes over.
        fitness_scale: Generations after which fitness favours less dwell twice as sharply as at first.
    """

    subperiod_min: float = 1080
    overlap_min: float = 120
    population: int = 200
    stall: int = 50
    max_generations: int = 2000
    crossover_max: float = 0.9
    crossover_min: float = 0.6
    mutation_max: float = 0.1
    mutation_min: float = 0.05
    uniform_generations: int = 30
    fitness_scale: float = 150

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not isinstance(value, Real) or isinstance(value, bool):
                raise InputError(Problem(f"{value!r} is no number", "Give a number.", f"ga.{name}"))
        demands = {
            "overlap_min": (
                0 <= self.overlap_min <= self.subperiod_min - 1,
                "from 0 to a minute below subperiod_min",
            ),
            "subperiod_min": (1 <= self.subperiod_min <= 1e7, "from 1 to 10,000,000"),
            "population": (_whole(self.population, 2, 100_000), "a whole number from 2 to 100,000"),
            "stall": (_whole(self.stall, 1), "a whole number from 1"),
            "max_generations": (_whole(self.max_generations, 1), "a whole number from 1"),
            "uniform_generations": (_whole(self.uniform_generations, 0), "a whole number from 0"),
            "crossover_min": (0 <= self.crossover_min <= self.crossover_max, "from 0 to crossover_max"),
            "crossover_max": (0 <= self.crossover_max <= 1, "from 0 to 1"),
            "mutation_min": (0 <= self.mutation_min <= self.mutation_max, "from 0 to mutation_max"),
            "mutation_max": (0 <= self.mutation_max <= 1, "from 0 to 1"),
            "fitness_scale": (0 < self.fitness_scale <= 1e6, "above 0 and at most 1,000,000"),
        }
        problems = [
            Problem(f"{getattr(self, name)} is out of range", f"Make it {demand}.", f"ga.{name}")
            for name, (met, demand) in demands.items()
            if not met
        ]
        if problems:
            raise InputError(*problems)


def _whole(value: int, least: int, most: int = 10**9) -> bool:
    return isinstance(value, Integral) and least <= value <= most
