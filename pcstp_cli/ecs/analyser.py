"""The analyser module (AM): finds promising clusters, cools them, and removes idle ones."""

from pcstp_cli.ecs.clustering import Cluster, Clustering
from pcstp_cli.runtime.parameters import Parameters

# An idle cluster goes once its density has cooled below one offspring.
MIN_DENSITY = 1.0


class Analyser:
    """Judges clusters by their density: how many offspring they received lately."""

    def __init__(self, parameters: Parameters, clustering: Clustering, offspring: int) -> None:
        self._cooling = parameters.cooling
        self._clustering = clustering
        self._lone_threshold = parameters.pressure * offspring

    def threshold(self) -> float:
        """Equation 3: PD · NS / |C|."""
        return self._lone_threshold / len(self._clustering.clusters)

    def is_promising(self, cluster: Cluster) -> bool:
        """The density test. A cluster that passes spends its density, and must earn it again."""
        if cluster.density < self.threshold():
            return False
        cluster.density = 0.0
        return True

    def cool(self) -> None:
        """End a generation."""
        clusters = self._clustering.clusters
        clusters[:] = [each for each in clusters if each.active or each.density >= MIN_DENSITY]
        for cluster in clusters:
            cluster.density *= self._cooling
            cluster.active = False
