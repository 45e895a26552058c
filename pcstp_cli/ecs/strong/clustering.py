"""The clusters of `ecs`. Each stands for a choice of regions, in whatever order they are toured."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pcstp_cli._ext.core.individual import Individual
from pcstp_cli.ecs.strong.profile import InstanceProfile
from pcstp_cli.ecs.strong.tuning import ClusterTuning
from pcstp_cli.model.arrays import Nodes
from pcstp_cli.runtime.parameters import Parameters


@dataclass(slots=True, eq=False)
class Island:
    """A cluster with a population of its own."""

    centre: Individual  # its best tour, which is feasible
    visits: Nodes  # the centre's stops in each region
    rounds: int = 0  # populations that it has evolved
    evolution: Iterator[None] | None = None


class RegionClustering:
    """Two tours are as far apart as one has stops in regions that the other never enters.

    The clusters outlive the generator's populations, so that no good region is forgotten.
    """

    def __init__(
        self, profile: InstanceProfile, parameters: Parameters, tuning: ClusterTuning
    ) -> None:
        self.clusters: list[Island] = []
        self._parameters = parameters
        self._region_of = np.zeros(profile.size, np.int32)
        if profile.regions:
            count = min(tuning.most_regions, profile.size // tuning.region_size)
            self._region_of[: profile.form.stops] = profile.regions.level(max(2, count))[0]
        self._count = int(self._region_of.max()) + 1

    def distances(self, centre: Individual, population: Sequence[Individual]) -> Nodes:
        return _apart(self._visits(centre), [self._visits(member) for member in population])

    def restart(self, centres: Iterable[Individual]) -> None:
        for centre in centres:
            self.assign(centre)

    def assign(self, offspring: Individual) -> Island | None:
        """It joins a near cluster. Else it opens one, if need be in the place of the worst."""
        clusters, full = self.clusters, len(self.clusters) >= self._parameters.max_clusters
        worst = max(clusters, key=lambda each: each.centre.objective) if full else None
        if not offspring.beats(worst.centre if worst else None):
            return None
        island = Island(offspring, self._visits(offspring))
        if near := self._near(island):
            self.assimilate(near[0], offspring)
            return near[0]
        clusters[:] = [*(each for each in clusters if each is not worst), island]
        return island

    def assimilate(self, island: Island, offspring: Individual) -> None:
        """The better tour is the centre. Clusters that come to the same regions become one."""
        if offspring.beats(island.centre):
            island.centre, island.visits = offspring, self._visits(offspring)
            near = self._near(island)
            kept = min(near, key=lambda each: each.centre.objective, default=None)
            self.clusters[:] = [each for each in self.clusters if each is kept or each not in near]

    def _near(self, island: Island) -> list[Island]:
        """The clusters within the radius, the nearest first."""
        if not self.clusters:
            return []
        apart = _apart(island.visits, [each.visits for each in self.clusters])
        radius = self._parameters.radius * island.centre.size
        return [self.clusters[at] for at in apart.argsort(kind="stable") if apart[at] <= radius]

    def _visits(self, individual: Individual) -> Nodes:
        return np.bincount(self._region_of[individual.tour], minlength=self._count).astype(np.int32)


def _apart(visits: Nodes, others: Sequence[Nodes]) -> Nodes:
    table = np.array(others)
    return np.asarray(np.maximum((table == 0) @ visits, table @ (visits == 0)))
