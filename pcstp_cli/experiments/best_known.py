"""Finds the best-known value of a case: in the user's table, or else in the shipped one."""

from collections import defaultdict
from pathlib import Path, PurePath

from pcstp_cli.experiments.plan import Case
from pcstp_cli.formats.results.best_known import Reference, read_references

PUBLISHED = Path(__file__).with_name("best_known.csv")


class BestKnown:
    """A row with a content digest matches only that data; one without matches by name."""

    def __init__(self, path: str | Path) -> None:
        self._by_content: dict[str, list[Reference]] = defaultdict(list)
        self._by_name: dict[str, list[Reference]] = defaultdict(list)
        for row in read_references(path):
            if row.content:
                self._by_content[row.content].append(row)
                continue
            file = PurePath(row.name.removesuffix(".gz"))
            self._by_name[file.name].append(row)
            if file.suffix[1:].isalpha():
                self._by_name[file.stem].append(row)

    def value(self, case: Case) -> float | None:
        rows = self._by_content[case.content] + self._by_name[case.instance.name]
        fitting = (row for row in rows if row.min_prize in (None, case.instance.min_prize))
        return min((row.value for row in fitting), default=None)
