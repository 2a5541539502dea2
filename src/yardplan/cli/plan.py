"""`yardplan plan`: make an operating plan."""

from functools import partial

from yardplan.cli import common, solving


def plan(
    scenario_file: common.ScenarioArgument,
    output: common.OutputOption,
    method: solving.MethodOption = "search",
    seed: common.SeedOption = 0,
    time_limit: solving.TimeLimitOption = None,
    threads: common.ThreadsOption = None,
    effort: solving.EffortOption = 1.0,
    max_hump_wait: solving.HumpWaitOption = None,
    train_cost: solving.TrainCostOption = 0,
    ga: solving.GAOption = None,
    bound: solving.BoundOption = True,
    ras: solving.RasOption = False,
    inbound: common.InboundOption = None,
    read: common.ReadOption = None,
    changes: common.SetOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Make the operating plan with the least dwell, with its tables and report."""
    from yardplan.solvers import solve

    scenario = common.load_scenario(scenario_file, inbound, read, changes)
    solving.solve_and_write(
        partial(solve, scenario, method, seed=seed, threads=threads, effort=effort, bound=bound),
        scenario,
        output,
        time_limit=time_limit,
        max_hump_wait_min=max_hump_wait,
        train_cost=train_cost,
        ga=solving.ga_settings(ga),
        ras=ras,
        as_json=as_json,
    )
