"""`pcstp check`."""

from typing import TYPE_CHECKING, Any

import click

from pcstp_cli.cli import files, flags, status

if TYPE_CHECKING:
    from pcstp_cli.model.instance import Instance


@click.command(cls=flags.SectionedCommand)
@click.argument("file")
@click.argument("tourfile", required=False)
@flags.reading
def check(file: str, tourfile: str | None, **given: Any) -> int:
    """Describe an instance, or re-score and validate a tour.

    TOURFILE is a TSPLIB tour, a solution with a NODE_SEQUENCE_SECTION, the JSON or CSV that
    solve writes, or a plain list of stops. The exit status is 1 if the tour is not feasible.
    """
    files.check_inputs(file, tourfile, given["costs"])
    instance = files.read_instance(file, flags.reading_options(given))
    return _describe(instance) if tourfile is None else _judge(instance, tourfile)


def _describe(instance: "Instance") -> int:
    from pcstp_cli.cli import report
    from pcstp_cli.model.feasibility import check_request

    report.show(instance, report.instance_rows(instance))
    check_request(instance)
    return status.SUCCESS


def _judge(instance: "Instance", tourfile: str) -> int:
    from pcstp_cli import formats
    from pcstp_cli.cli import report
    from pcstp_cli.model import tours

    try:
        tour = formats.read_tour(tourfile, instance)
        faults = tours.faults(instance, tour)
    except formats.UnknownStopError as error:
        tour, faults = [], [str(error)]
    rows = [("Instance", instance.name), ("Status", "rejected" if faults else "feasible")]
    rows += [("Fault", fault) for fault in faults]
    if tour and len(set(tour)) == len(tour):
        rows += report.score_rows(instance, tour)
    report.show(instance, rows)
    return status.NO_TOUR if faults else status.SUCCESS
