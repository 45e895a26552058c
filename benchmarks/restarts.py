"""Compares ECS with its own local searcher restarted alone, at equal time.

    python benchmarks/restarts.py FILE... --seconds 10 --anneals 4

The baseline splits the time into equal anneals from fresh starts, and keeps the best. It has no
population, clusters or crossover. Gaps are to the best-known value, or else to the better tour.
"""

import argparse
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import mean

from pcstp_cli import Instance, read, solve
from pcstp_cli.ecs.strong.method import StrongSearch
from pcstp_cli.experiments.best_known import PUBLISHED, BestKnown
from pcstp_cli.experiments.plan import Case
from pcstp_cli.runtime.options import Options
from pcstp_cli.runtime.run import Run
from pcstp_cli.runtime.stopping import Stop
from pcstp_cli.wording import counted

TRIAL_STEPS = 3_000_000


def restart_alone(instance: Instance, seconds: float, anneals: int, seed: int) -> float:
    run = Run(instance, Options("ecs", seed, time_limit=seconds))
    strong = StrongSearch(run)
    schedules = strong.operators.schedules
    steps = float(TRIAL_STEPS)
    with suppress(Stop):
        # A short trial comes first. Each anneal's speed sizes the next to fit the time left.
        for left in range(anneals, -1, -1):
            began = time.monotonic()
            ending = schedules.refining(steps)
            schedule = schedules.exploring(steps)._replace(
                steps=ending.steps, cold=ending.cold, last_width=ending.last_width
            )
            strong.operators.anneal([partial(strong.starts.random, run.random.seed())], schedule)
            steps *= 0.97 * run.clock.deadline.remaining / max(left, 1) / (time.monotonic() - began)
    return run.form.reported(run.incumbent.objective)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--anneals", type=int, nargs="+", default=[1, 4])
    parser.add_argument("--min-prize")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()

    print("| instance | ECS |", *(f"{counted(count, 'anneal')} |" for count in options.anneals))
    print("|---|" + "--:|" * (1 + len(options.anneals)))
    rows = []
    for path in options.files:
        instance = read(path, min_prize=options.min_prize)
        ecs = solve(instance, method="ecs", seed=options.seed, time_limit=options.seconds)
        values = [ecs.objective]
        values += [
            restart_alone(instance, options.seconds, count, options.seed)
            for count in options.anneals
        ]
        best = BestKnown(PUBLISHED).value(Case(instance.name, instance)) or min(values)
        rows.append([100 * (value / best - 1) for value in values])
        print(f"| {path.stem} |", *(f"{gap:.2f}% |" for gap in rows[-1]), flush=True)
    print("| mean |", *(f"{mean(column):.2f}% |" for column in zip(*rows, strict=True)))


if __name__ == "__main__":
    main()
