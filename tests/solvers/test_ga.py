import numpy as np
import pytest

import yardplan
from benchmarks.engine import Evaluator
from tests.yards import small_yard, train
from yardplan import GASettings, InputError
from yardplan.solvers.ga import operators
from yardplan.solvers.ga.rolling import subperiods

BRIEF = GASettings(population=32, stall=5)


def test_the_papers_eight_subperiods():
    minutes = [(start // 60, end // 60) for start, end in subperiods(0, 7200 * 60, GASettings())]
    assert minutes == [(960 * n, 960 * n + 1080) for n in range(7)] + [(6720, 7200)]


def test_a_chromosome_sets_the_order_of_trains():
    # 70 cars land at 65. The first train leaves at 105; the second has the engine at 85 and leaves at 125.
    yard = small_yard(train("i1", 0, A=30, C=40))
    assert yard.groups == (("A",), ("C",))
    dwell = Evaluator(yard, np.array([[0, 1], [1, 0]])).dwell()
    assert dwell == pytest.approx([(30 * 105 + 40 * 125) / 70, (40 * 105 + 30 * 125) / 70])


def test_a_gene_that_can_never_be_served_is_skipped():
    # C's 5 cars never make a train. i1 lands at 52:30; i2 finds no room, so A leaves at 92:30 despite the genes.
    yard = small_yard(train("i1", 0, A=40, C=5), train("i2", 0, A=40), bowl__tracks=2, hump__interval_min=0)
    dwell = Evaluator(yard, np.array([[1, 1, 0]])).dwell()
    # With C next, i1 is humped first. i2 then lands at 72:30 and leaves at 112:30.
    assert dwell == pytest.approx([(40 * 92.5 + 40 * 112.5 + 5 * 300) / 85])


def test_the_history_follows_each_subperiod_until_it_stalls():
    result = yardplan.solve(yardplan.example("paper"), "ga", ga=BRIEF, bound=False)
    history = result.convergence
    assert list(history.subperiod.unique()) == list(range(1, 9))
    for _, rows in history.groupby("subperiod"):
        assert list(rows.generation) == list(range(len(rows)))
        assert rows.mean_dwell_min.is_monotonic_decreasing
        assert rows.mean_dwell_min.tail(BRIEF.stall + 1).nunique() == 1
        assert (rows.population_dwell_min >= rows.mean_dwell_min - 1e-9).all()
    assert history.mean_dwell_min.iloc[-1] == pytest.approx(result.mean_dwell_min)


def test_a_seed_gives_one_plan_at_any_thread_count():
    def plan(seed, threads):
        return yardplan.solve(
            yardplan.example("paper"), "ga", ga=BRIEF, seed=seed, threads=threads, bound=False
        ).plan

    assert plan(1, 1) == plan(1, 2) == plan(1, 3) != plan(2, 1)


def test_roulette_draws_in_proportion_to_fitness():
    drawn = operators.roulette(np.tile([1.0, 0.0, 3.0], 10_000), np.random.default_rng(0))
    assert np.bincount(drawn % 3) / len(drawn) == pytest.approx([0.25, 0, 0.75], abs=0.01)


def test_fitness_favours_less_dwell_more_as_generations_pass():
    early, late = (operators.fitness(np.array([100.0, 101.0]), generation, 150) for generation in (0, 150))
    assert early[0] == late[0] == 1
    assert (early[1], late[1]) == pytest.approx((1.01**-8, 1.01**-16))


def test_chances_fall_from_greatest_at_the_mean_to_least_for_the_fittest():
    fit = np.array([0.0, 0.25, 0.5, 0.75, 1.0])
    assert operators.adapt(fit, fit, 0.9, 0.6) == pytest.approx([0.9, 0.9, 0.9, 0.75, 0.6])


def test_crossover_swaps_tails_at_one_point():
    sections = np.tile([[0], [1]], (50, 8))
    operators.cross(sections, np.r_[0, np.ones(49)], np.random.default_rng(0))
    assert (sections[0::2] + sections[1::2] == 1).all()
    assert list(np.abs(np.diff(sections[0::2])).sum(axis=1)) == [0] + [1] * 49


def test_mutation_changes_many_genes_early_and_one_late():
    early, late = np.zeros((2, 500, 40), np.int64)
    operators.mutate_uniformly(early, np.full(500, 0.2), 10**6, np.random.default_rng(0))
    operators.mutate_one_gene(late, np.full(500, 0.2), 10**6, np.random.default_rng(0))
    assert (early > 0).mean() == pytest.approx(0.2, abs=0.01)
    assert (late > 0).sum(axis=1).max() == 1


def test_padding_replaces_only_genes_that_were_not_read():
    genes = np.zeros((2, 10), np.int64)
    assert operators.pad(genes, np.array([2, 5]), 10**6, np.random.default_rng(0)) == 6
    assert [list(np.flatnonzero(row)) for row in genes] == [[3, 4, 5], []]


@pytest.mark.parametrize(
    "setting", [{"overlap_min": 1080}, {"population": 1}, {"stall": "x"}, {"mutation_min": 0.9}]
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"ga.{next(iter(setting))}"):
        GASettings(**setting)
