"""The command group, and the mapping of errors to exit statuses."""

import click

from pcstp_cli.cli.solve import solve
from pcstp_cli.errors import InfeasibleError, PcstpError


@click.group(commands=[solve])
def pcstp() -> None:
    """Solve prize-collecting travelling salesman problems."""


def run_command(started: float) -> int:
    try:
        return pcstp.main(prog_name="pcstp", standalone_mode=False, obj=started) or 0
    except click.ClickException as error:
        click.echo(f"pcstp: error: {error.format_message()}", err=True)
        return 2
    except PcstpError as error:
        click.echo(f"pcstp: error: {error}", err=True)
        return 1 if isinstance(error, InfeasibleError) else 2
