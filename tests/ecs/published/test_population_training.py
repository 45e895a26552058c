import pytest
from individuals import Case
from support import KINDS, covers

from pcstp_cli.ecs.published.population_training import PopulationTraining
from pcstp_cli.runtime.parameters import Parameters


def training(case, parameters, initial=None):
    return PopulationTraining(case.run.form, case.run.problem, initial, parameters, case.space)


@pytest.mark.parametrize("kind", KINDS)
def test_every_individual_covers_the_instance(kind):
    case = Case(kind, 15)
    parameters = Parameters(population=10, offspring=30, mutation_rate=0.5)
    generator = training(case, parameters)
    individuals = [*generator.populate(), *generator.breed()]
    assert len(individuals) == 10 + 30
    assert all(covers(case.instance, individual.tour) for individual in individuals)


def test_a_population_is_exhausted_after_its_lifetime():
    case = Case("matrix", 10)
    generator = training(case, Parameters(10, 5, lifetime=0.3))
    for _ in range(2):
        generator.populate()
        for _ in range(3):
            assert not generator.exhausted
            list(generator.breed())
        assert generator.exhausted


def test_the_first_population_holds_the_initial_tour():
    case = Case("matrix", 20)
    initial = case.individual()
    generator = training(case, Parameters(population=5), initial)
    assert min(initial.distance(each) for each in generator.populate()) == 0
