"""The one warning that names each column that is not used."""

import re
from collections.abc import Sequence

from pcstp_cli.formats.text.names import keyword, quoted

# What a column looks like, by a pattern for its title and one for its cells.
CONSTRAINTS = {
    "a time window": (
        r"window|^tw|timeslot|earliest|latest|deadline|appointment|^(?:open|clos)(?:e?s?|ing)"
        r"(?:time|hours?|at)?$|^(?:ready|due|start|end|arrival|departure)(?:time|date|by)$|^due$",
        r"(?i)(?:.{0,12} )?\d\d?(?::\d\d| ?[ap]\.?m\b).{0,40}|[\[(] ?[\d.]+ ?[,;] ?[\d.]+ ?[\])]",
    ),
    "a demand": (
        r"demand|capacity|weight|volume|quantity|^qty|^(?:pay)?load|pallets|parcels",
        r"(?i)[\d.,]+ ?(?:kgs?|g|t|lbs?|tons?|tonnes?|l|lit(?:re|er)s?|m3|m³|pallets?|pcs)",
    ),
}
MAX_NAMED = 100


def describe_unused(columns: Sequence[tuple[int, str, Sequence[str]]]) -> str:
    """Each column comes as its index, its title, and some cells that are not empty."""
    names = [_named(*column) for column in columns[:MAX_NAMED]]
    more = f" and {len(columns) - MAX_NAMED} more" if len(columns) > MAX_NAMED else ""
    advice = "--columns gives one a role, or silences it with ignore="
    return f"columns that are ignored: {', '.join(names)}{more}; {advice}"


def _named(index: int, title: str, cells: Sequence[str]) -> str:
    name = quoted(title) if title else f"column {index + 1}"
    for what, (titles, shape) in CONSTRAINTS.items():
        fitting = sum(re.fullmatch(shape, cell[:80]) is not None for cell in cells)
        if re.search(titles, keyword(title)) or 2 * fitting > len(cells):
            return f"{name} (it looks like {what}, a constraint that is not modelled)"
    return name
