from types import SimpleNamespace

from pcstp_cli.ecs.clock import Work
from pcstp_cli.ecs.options import Options
from pcstp_cli.tour.proof.scheduler import Scheduler, Stage
from pcstp_cli.tour.proof.tuning import TUNING


def scheduler_after(size, bounds, method="auto", seconds=10, stage=Stage.TREE, limit=60, **kind):
    """When the best tour costs 1000, and the bound was these after each slice of the proof."""
    incumbent = SimpleNamespace(best=object(), objective=1000, form=SimpleNamespace(reported=abs))
    work = Work(search=10)
    scheduler = Scheduler(size, Options(method, time_limit=limit), incumbent, work, TUNING, **kind)
    for bound in bounds:
        incumbent.lower_bound = bound
        work.proof += seconds
        scheduler.note_progress(stage)
    return scheduler


def test_the_proof_gets_work_only_while_its_progress_would_close_the_gap():
    assert scheduler_after(100, [980, 995]).proof_is_due(search_stalled=False)
    stuck = scheduler_after(100, [980, 981])
    assert not stuck.proof_is_due(search_stalled=False)
    assert stuck.proof_is_due(search_stalled=True)
    assert scheduler_after(100, [980, 981], "exact").proof_is_due(search_stalled=False)


def test_a_bound_that_is_far_off_gets_only_a_short_trial():
    for bound, likely in ((500, False), (980, True)):
        young = scheduler_after(100, [bound, bound], seconds=1)
        assert young.proof_is_likely == likely


def test_a_narrow_gap_brings_the_proof_more_work():
    def ratio(bounds, seconds):
        return scheduler_after(100, bounds, seconds=seconds).ratio(search_stalled=False)

    assert ratio([990, 999], 0.5) > ratio([900, 990], 0.5)


def test_it_brings_little_where_a_proof_is_out_of_reach_anyway():
    def ratio(bounds):
        short = scheduler_after(800, bounds, seconds=0.01, limit=1, has_regions=True)
        return short.ratio(search_stalled=False)

    assert ratio([990, 999]) < 1.2 * ratio([900, 990])


def test_a_large_map_gets_its_first_order_bound_but_no_tree():
    for stage, due in ((Stage.FIRST_ORDER, True), (Stage.ROOT, False)):
        large = scheduler_after(10_000, [500], seconds=1, stage=stage, has_regions=True)
        assert large.proof_is_due(search_stalled=False) == due


def test_two_seconds_bring_a_first_order_bound_on_thousands_of_nodes_and_one_does_not():
    for limit, due in ((2, True), (1, False)):
        assert (
            scheduler_after(3000, [], limit=limit, has_regions=True).proof_is_due(
                search_stalled=False
            )
            == due
        )


def test_auto_leaves_a_huge_matrix_to_the_search():
    huge = scheduler_after(15_000, [])
    assert not huge.proof_is_likely
    assert not huge.proof_is_due(search_stalled=True)
