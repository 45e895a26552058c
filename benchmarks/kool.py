"""Draws one of Kool, van Hoof and Welling's three PCTSP test sets, and solves it through the API.

python benchmarks/kool.py 20
python benchmarks/kool.py 100 --first 1000
"""

import argparse
import time
from collections.abc import Iterator
from itertools import islice
from statistics import fmean, stdev

import numpy as np

from pcstp_cli import Instance, solve

COUNT, SEED = 10_000, 1234
PENALTY_FACTORS = {20: 2, 50: 3, 100: 4}  # their K, by the number of customers


def instances(size: int) -> Iterator[Instance]:
    """The four arrays are drawn whole, and in this order."""
    random = np.random.RandomState(SEED)
    depots, customers = random.uniform(size=(COUNT, 1, 2)), random.uniform(size=(COUNT, size, 2))
    penalties = random.uniform(size=(COUNT, size)) * 3 * PENALTY_FACTORS[size] / size
    prizes = random.uniform(size=(COUNT, size)) * 4 / size
    for index in range(COUNT):
        yield Instance(
            coordinates=np.vstack([depots[index], customers[index]]),
            prizes=np.append(0, prizes[index]),
            penalties=np.append(0, penalties[index]),
            min_prize=min(1, prizes[index].sum()),
        )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("customers", type=int, choices=PENALTY_FACTORS)
    parser.add_argument("--first", type=int, default=COUNT, help="solve only so many")
    options = parser.parse_args()
    if options.first < 2:
        parser.error("--first must be 2 or more")
    objectives, proven, seconds = [], 0, 0.0
    for instance in islice(instances(options.customers), options.first):
        started = time.perf_counter()
        result = solve(instance)
        seconds += time.perf_counter() - started
        objectives.append(result.objective)
        proven += result.status == "optimal"
    count = len(objectives)
    print(
        f"mean {fmean(objectives):.4f} ± {stdev(objectives) / count**0.5:.4f}, "
        f"{proven} of {count} proven, {1000 * seconds / count:.1f} ms each"
    )


if __name__ == "__main__":
    main()
