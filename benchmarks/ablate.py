"""Turns off one mechanism at a time, and reports what that costs, with its standard error.

python benchmarks/ablate.py mechanisms --seeds 8 --jobs 2
python benchmarks/ablate.py mechanisms --only "comb"
python benchmarks/ablate.py clock

Each seed draws another instance, and the runs with and without a mechanism share both. They end by
counted work, so the table is the same on any machine. `clock` checks that count against real time.
"""

import argparse
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from statistics import fmean, stdev
from typing import NamedTuple
from unittest.mock import patch

import ablation_cases as runs
import ablation_fleets as fleets
import numpy as np
from ablation_cases import (
    Case,
    every_stop,
    half_required,
    in_equal_towns,
    in_many_towns,
    in_tight_towns,
    no_penalties,
    on_a_lattice,
    on_a_strip,
    on_one_way_streets,
    orienteering,
    small_share,
    third_of_the_prize,
    tiny_share,
)

from pcstp_cli.fleet.search.method import TUNING as FLEET_SEARCH
from pcstp_cli.tour.neighbours import nearest_neighbours
from pcstp_cli.tour.proof.subtour_sets import NO_SETS
from pcstp_cli.tour.proof.tuning import TUNING as PROOF
from pcstp_cli.tour.search.method import TUNING as SEARCH
from pcstp_cli.tour.search.workers import Workers


class Measure(NamedTuple):
    """Higher is worse."""

    unit: str
    of: Callable[..., float]
    tuning: NamedTuple
    cases: dict[str, Case]


TOUR = Measure(
    "% of the objective",
    runs.tour_quality,
    SEARCH,
    {
        "sites": Case("sites", 1500, 1),
        "board": Case("board", 1200, 1),
        "small board": Case("board", 600, 0.6),
        "uniform": Case("uniform", 1000, 0.4),
        "equal towns": Case("sites", 400, 0.8, in_equal_towns),
        "one-way streets": Case("sites", 400, 1, on_one_way_streets),
        "tsp": Case("sites", 2500, 1, every_stop),
        "paper": Case("paper", 400, 0.3),
    },
)
LARGE = {
    "huge": Case("uniform", 20_000, 1.5),
    "sites": Case("sites", 2000, 1.6),
    "few of very many": Case("sites", 101_000, 0.5, tiny_share),  # too many for coarse starts
    "even tsp": Case("uniform", 1000, 1, every_stop),
    "lattice": Case("sites", 1600, 0.8, on_a_lattice),
    "ring": Case("ring", 800, 0.8, third_of_the_prize),
    "board": Case("board", 2000, 1.2),
    "many towns": Case("sites", 2500, 1.5, in_many_towns),
}
LAST_TOUR = Measure("% of the last objective", runs.last_quality, SEARCH, LARGE)
REFINED = Measure(
    "% of a refined tour's objective",
    runs.refined_quality,
    SEARCH,
    {"uniform": Case("uniform", 5000, 2.4)},
)
SMALL = {
    "tiny": Case("uniform", 21, 1),
    "sites": Case("sites", 130, 2),
    "tight towns": Case("sites", 100, 2, in_tight_towns),
    "orienteering": Case("sites", 100, 2, orienteering),
    "tsp": Case("sites", 200, 2, every_stop),
    "board tsp": Case("board", 200, 3, every_stop),
    "matrix": Case("paper", 150, 2, no_penalties),
}
PROOF_WORK = Measure("doublings of the proof's work", runs.proof_work, PROOF, SMALL)
AUTO_WORK = Measure("doublings of all work to a proof", runs.auto_work, PROOF, SMALL)
BOUND = Measure(
    "points of the gap",
    runs.bound_gap,
    PROOF,
    {
        "towns": Case("towns", 400, 1),
        "large towns": Case("towns", 600, 1.5),
        "few of many": Case("sites", 800, 0.4, small_share),
        "ring": Case("ring", 300, 1),
        "strip": Case("sites", 600, 1, on_a_strip),
        "half required": Case("sites", 400, 2, half_required),
    },
)

PLAN = Measure(
    "% of a plan's objective",
    fleets.plan_quality,
    FLEET_SEARCH,
    {
        "deliveries": Case("fleet", 1000, 0.4, fleets.deliveries),
        "many deliveries": Case("fleet", 3000, 0.8, fleets.deliveries),
        "very many deliveries": Case("fleet", 12_000, 1, fleets.deliveries),
        "timed deliveries": Case("fleet", 1500, 0.6, fleets.timed_deliveries),
        "mixed fleet": Case("fleet", 600, 0.4, fleets.mixed_fleet),
        "profit": Case("fleet", 600, 0.6),
        "dear routes": Case("fleet", 300, 0.3, fleets.dear_routes),
        "few routes": Case("fleet", 200, 0.6, fleets.few_routes),
        "uneven prizes": Case("fleet", 300, 0.4, fleets.uneven_prizes),
        "long route": Case("sites", 3000, 0.5, fleets.one_long_route),
        "groups": Case("fleet", 1200, 0.3, fleets.in_groups),
    },
)


class Mechanism(NamedTuple):
    """`off` has fields of the tuning, options of the run, or dotted names and their stand-ins."""

    measure: Measure
    cases: str
    off: dict[str, object]
    seed_factor: int = 1  # more for a gain that is small, or that comes on few instances


def _plain_neighbours(form, problem, *_):
    return nearest_neighbours(form, problem, SEARCH.candidates), np.zeros(form.size)


def _no_alpha(form, _problem, neighbours, *_):
    return neighbours, np.zeros(form.size)


def _cross_by_gain(workers, pairs, evaluator, e_set_share, _counts=None, cross=Workers.cross):
    return cross(workers, pairs, evaluator, e_set_share)


def _unrefined(generator):
    best = min(generator._members, key=generator._cost)
    generator._strict_left = generator._strict_after(best)
    return best


def _nothing(*_):
    return []


MECHANISMS = {
    "stretches": Mechanism(TOUR, "board, sites", {"longest_stretch": 0}),
    "some anneals without stretches": Mechanism(
        TOUR,
        "one-way streets",
        {"one_way_moves": SEARCH.one_way_moves._replace(stretch_share=1)},
        4,
    ),
    "patchy costs": Mechanism(LAST_TOUR, "board", {"patch_noise": 0}, 3),
    "coarse starts": Mechanism(LAST_TOUR, "many towns", {"largest_coarse_span": 0}, 2),
    "plain starts": Mechanism(TOUR, "sites", {"starts": ("coarse",)}),
    "α-nearness": Mechanism(TOUR, "tsp", {"tour.search.profile.alpha_nearest": _no_alpha}),
    "node potentials": Mechanism(
        TOUR, "paper", {"tour.search.profile.nearest_by_potentials": _plain_neighbours}
    ),
    "merging": Mechanism(
        REFINED, "uniform", {"tour.search.operators.Operators.merge": lambda _, base, __: base}
    ),
    "refining the best member": Mechanism(
        TOUR, "small board", {"tour.search.generator.EaxGenerator._conclude": _unrefined}, 2
    ),
    "fitting a population to the time": Mechanism(
        LAST_TOUR, "huge", {"ecs.options.Options.fills_time": False}
    ),
    "fitting sooner on a large map": Mechanism(LAST_TOUR, "sites", {"nodes_per_sight": 10**9}, 4),
    "shrinking a late population": Mechanism(LAST_TOUR, "sites", {"shrinkage": 1}, 4),
    "random choices in starts": Mechanism(
        LAST_TOUR, "even tsp", {"whole_map_moves": SEARCH.whole_map_moves._replace(greed=1)}, 2
    ),
    "centres other than the depot": Mechanism(
        LAST_TOUR, "ring", {"tour.search.starts.Starts._near_depot": [0]}, 4
    ),
    "plain starts near a centre": Mechanism(LAST_TOUR, "few of very many", {"remoteness": 0}),
    "strict populations": Mechanism(
        TOUR, "equal towns", {"tour.search.generator.EaxGenerator._strict_after": lambda *_: 0}, 3
    ),
    "their own starts": Mechanism(LAST_TOUR, "ring", {"strict_starts": SEARCH.starts}, 4),
    "the entropy rule": Mechanism(
        LAST_TOUR, "lattice", {"tour.search.workers.Workers.cross": _cross_by_gain}, 2
    ),
    "clustering": Mechanism(TOUR, "sites", {"clustering": False}, 4),
    "edge cuts": Mechanism(
        PROOF_WORK, "matrix", {"tour.proof.separation.Separator._edge_cuts": _nothing}
    ),
    "prize cuts": Mechanism(
        PROOF_WORK, "orienteering", {"tour.proof.separation.grown_sets": _nothing}, 3
    ),
    "combs": Mechanism(PROOF_WORK, "tsp", {"comb_rate": 0}),
    "branching on regions and nodes": Mechanism(
        PROOF_WORK, "sites, orienteering", {"probes_per_kind": 0}
    ),
    "strong branching": Mechanism(PROOF_WORK, "board tsp", {"probes": 1}, 2),
    "the first-order method": Mechanism(
        BOUND, "towns, ring", {"tour.proof.prover.suits_first_order": lambda _: False}
    ),
    "the same on small clumped maps": Mechanism(
        PROOF_WORK, "tight towns", {"clumped_legs": 1e9}, 2
    ),
    "its splits": Mechanism(BOUND, "large towns", {"splitting_gap": 9}, 4),
    "giving up splits that gain little": Mechanism(BOUND, "half required", {"split_gain": 0}),
    "its sets grown from the depot": Mechanism(
        BOUND, "few of many", {"tour.proof.subtour_sets.grown_sets": _nothing}, 2
    ),
    "its balls": Mechanism(BOUND, "ring", {"least_balls": 0}),
    "its sweeps": Mechanism(
        BOUND, "strip", {"tour.proof.subtour_sets.SetFinder._swept": lambda *_: NO_SETS}
    ),
    "guidance for the search": Mechanism(
        AUTO_WORK, "matrix", {"tour.search.method.StrongSearch.guide": _nothing}, 4
    ),
    "more proof at a narrow gap": Mechanism(AUTO_WORK, "sites", {"narrow_factor": 1}),
    "the proof's head start": Mechanism(AUTO_WORK, "tiny", {"head_start": 0}),
    "fleets: orders of insertion": Mechanism(PLAN, "deliveries", {"order_odds": (1, 0, 0, 0, 0)}),
    "fleets: split strings": Mechanism(PLAN, "timed deliveries", {"split_share": 0}),
    "fleets: 2-opt and 2-opt*": Mechanism(
        PLAN, "timed deliveries, long route", {"rewired_share": 0, "rewired_optional": 0}
    ),
    "fleets: changes of vehicle": Mechanism(PLAN, "mixed fleet", {"fleet_share": 0}),
    "fleets: choosing groups again": Mechanism(PLAN, "groups", {"chooses_again": False}),
    "fleets: strict constraints": Mechanism(
        PLAN, "many deliveries, mixed fleet", {"strict_stops": 10**9, "strict_mixed": False}
    ),
    "fleets: heat for windows": Mechanism(PLAN, "timed deliveries", {"windows_heat": 0}),
    "fleets: the quench": Mechanism(PLAN, "timed deliveries", {"quench": 1e-9}),
    "fleets: the discount": Mechanism(PLAN, "profit, dear routes", {"discount": 0}),
    "fleets: care for small prizes": Mechanism(PLAN, "uneven prizes", {"lesser_prize": 1e9}),
    "fleets: savings": Mechanism(PLAN, "very many deliveries", {"savings": False}),
    "fleets: a population": Mechanism(PLAN, "few routes", {"founder_iterations": 1e9}),
    "fleets: clustering": Mechanism(PLAN, "few routes", {"clustering": False}),
    "fleets: the start of a long route": Mechanism(PLAN, "long route", {"long_route": 10**9}),
}


def measured(job: tuple[str, str, int, bool]) -> float:
    name, case, seed, is_on = job
    measure, _, off, _ = MECHANISMS[name]
    tuning, options = measure.tuning, {}
    with ExitStack() as patches:
        for key, value in ({} if is_on else off).items():
            if "." in key:
                patches.enter_context(patch(f"pcstp_cli.{key}", value))
            elif key in tuning._fields:
                tuning = tuning._replace(**{key: value})
            else:
                options[key] = value
        return measure.of(measure.cases[case], seed, tuning, **options)


def mechanisms(options: argparse.Namespace) -> None:
    """A row for each mechanism: what turning it off costs on each kind of instance."""
    with_all = {}
    print("| without | is worse by | in |\n|---|---|---|")
    with ProcessPoolExecutor(options.jobs) as processes:
        for name in (name for name in MECHANISMS if re.search(options.only, name)):
            (measure, cases, _, factor), cells = MECHANISMS[name], []
            seeds = range(1, factor * options.seeds + 1)
            for case in cases.split(", "):
                known = with_all.setdefault((measure.unit, case), [])
                on = [(name, case, seed, True) for seed in seeds[len(known) :]]
                known.extend(processes.map(measured, on))
                without = processes.map(measured, [(name, case, seed, False) for seed in seeds])
                changes = np.subtract(list(without), known[: len(seeds)]).tolist()
                error = stdev(changes) / len(changes) ** 0.5
                cells.append(f"{case} {fmean(changes):+.3f} ± {error:.3f}")
            print(f"| {name} | {', '.join(cells)} | {measure.unit} |", flush=True)


def clock(options: argparse.Namespace) -> None:
    """The real seconds for each counted one. They should be much alike in every row."""
    for measure, run in (TOUR, runs.searched), (PROOF_WORK, runs.proved), (BOUND, runs.proved):
        for name, case in measure.cases.items():
            real = counted = 0.0
            for seed in range(1, options.seeds + 1):
                runs.instance_of(case, seed)
                if run is runs.proved:
                    runs.good_tour(case, seed)
                began = time.process_time()
                counted += run(case, seed, measure.tuning).spent
                real += time.process_time() - began
            print(f"{run.__name__:9} {name:13} {case.nodes:5} {real / counted:.2f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    for function, seeds in (clock, 2), (mechanisms, 8):
        command = commands.add_parser(function.__name__, help=function.__doc__)
        command.add_argument("--seeds", type=int, default=seeds)
        command.set_defaults(report=function)
    command.add_argument("--only", default="", help="a pattern for the mechanisms' names")
    command.add_argument("--jobs", type=int, default=1)
    options = parser.parse_args()
    options.report(options)


if __name__ == "__main__":
    main()
