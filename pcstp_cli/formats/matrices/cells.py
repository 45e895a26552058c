"""The cells that hold costs, and the ways in which they say "no road"."""

from collections.abc import Sequence

import numpy as np

from pcstp_cli.formats.text.notation import Notation, is_number
from pcstp_cli.formats.text.units import common_unit, split_unit
from pcstp_cli.model.arrays import Floats
from pcstp_cli.model.limits import NO_ROAD

FORBIDDEN = {"", "∞", "null", "na", "n/a", "#n/a", "<na>", "none", "\\n"}


def is_cost(cell: str) -> bool:
    return cell.casefold() in FORBIDDEN or is_number(split_unit(cell)[0])


class CostCells:
    """Reads the costs of one file. `unit` is the one that its cells have shown, if any."""

    def __init__(self, sample: Sequence[str], delimiter: str, unit: str = "") -> None:
        self.notation = Notation((split_unit(cell)[0] for cell in sample), delimiter)
        self.unit = unit

    def costs(self, cells: Sequence[str]) -> Floats:
        """Infinite for no road. Raises ValueError, with the index of a cell and the cause."""
        values = self.notation.plain_numbers("\n".join(cells), np.inf)
        if values is None or len(values) != len(cells):
            pairs = [("", "") if x.casefold() in FORBIDDEN else split_unit(x) for x in cells]
            self.unit = common_unit([unit for _, unit in pairs], self.unit)
            values = self.notation.numbers([number for number, _ in pairs], empty=np.inf)
        values[values >= NO_ROAD] = np.inf
        return values
