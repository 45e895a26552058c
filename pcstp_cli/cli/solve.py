"""`pcstp solve`."""

import json
from collections.abc import Callable
from dataclasses import fields
from typing import Any

import click

from pcstp_cli.cli import signals
from pcstp_cli.ecs.parameters import Parameters
from pcstp_cli.options import DEFAULT_SEED, METHODS, Options


def parameter_options(command: Callable[..., None]) -> Callable[..., None]:
    for field in fields(Parameters):
        command = click.option(f"--{field.name.replace('_', '-')}", type=field.type)(command)
    return command


@click.command()
@click.argument("file")
@click.option("--method", type=click.Choice(METHODS), default="auto")
@click.option("--min-prize")
@click.option("--seed", default=DEFAULT_SEED)
@click.option("--time-limit", type=float)
@click.option("--generations", type=int)
@click.option("--target", type=float)
@click.option("--threads", default=1)
@click.option("--no-preprocess", is_flag=True)
@click.option("--json", is_flag=True)
@click.option("--quiet", is_flag=True)
@parameter_options
@click.pass_obj
def solve(started: float, /, **given: Any) -> None:
    """Find a good tour."""
    from pcstp_cli import formats, solver
    from pcstp_cli.run import Run

    names = [field.name for field in fields(Parameters)]
    options = Options(
        **{name: given[name] for name in ("method", "seed", "time_limit", "generations")},
        target=given["target"],
        threads=given["threads"],
        preprocess=not given["no_preprocess"],
        parameters={name: given[name] for name in names if given[name] is not None},
    )
    run = Run(formats.read(given["file"], min_prize=given["min_prize"]), options, None, started)
    signals.defer(run.deadline.cancel)
    print(json.dumps(solver.execute(run).to_dict()))
