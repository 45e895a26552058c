"""HiGHS's dual simplex, behind the few calls that the proof needs."""

from enum import Enum, auto
from typing import Any, NamedTuple

import highspy
import numpy as np
from highspy import HighsModelStatus, HighsStatus

from pcstp_cli._ext.core.deadline import Deadline
from pcstp_cli.exact.errors import SolverError
from pcstp_cli.exact.tuning import WorkCosts
from pcstp_cli.model.arrays import Flags, Floats, Nodes

Basis = highspy.HighsBasis

OPTIONS: dict[str, bool | int | float | str] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    "simplex_scale_strategy": 0,  # the model comes scaled
    "small_matrix_value": 1e-12,
}
DEVEX, STEEPEST_EDGE = 1, 2


class Outcome(Enum):
    OPTIMAL = auto()
    CUT_OFF = auto()
    INFEASIBLE = auto()
    UNFINISHED = auto()


OUTCOMES = {
    HighsModelStatus.kOptimal: Outcome.OPTIMAL,
    HighsModelStatus.kObjectiveBound: Outcome.CUT_OFF,
    HighsModelStatus.kInfeasible: Outcome.INFEASIBLE,
    HighsModelStatus.kIterationLimit: Outcome.UNFINISHED,
    HighsModelStatus.kInterrupt: Outcome.UNFINISHED,
    HighsModelStatus.kTimeLimit: Outcome.UNFINISHED,
}


class Entries(NamedTuple):
    """The nonzeros of some new rows or columns, which `lines` numbers from 0."""

    lines: Nodes
    places: Nodes
    values: Floats

    def packed(self, count: int) -> tuple[int, Nodes, Nodes, Floats]:
        order = np.argsort(self.lines, kind="stable")
        starts = np.searchsorted(self.lines[order], np.arange(count)).astype(np.int32)
        return len(order), starts, self.places[order], self.values[order]


class Simplex:
    """A minimisation LP that restarts from its last basis after any change."""

    def __init__(self, deadline: Deadline) -> None:
        def poll(_kind: Any, _message: str, _output: Any, reply: Any, _data: Any) -> None:
            # Called about every 100 pivots. Being Python, it also lets signal handlers run.
            if deadline.remaining <= 0:
                reply.user_interrupt = True

        self._deadline = deadline
        # Typed as Any because the stubs of highspy lack some of its methods.
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.setCallback(poll, None)
        self._highs.startCallback(highspy.cb.HighsCallbackType.kCallbackSimplexInterrupt)

    def clear(self) -> None:
        self._highs.clearModel()

    def add_columns(self, costs: Floats, entries: Entries) -> None:
        """The new columns range from 0 to 1."""
        count = len(costs)
        bounds = np.zeros(count), np.ones(count)
        _check(self._highs.addCols(count, costs, *bounds, *entries.packed(count)))

    def add_rows(self, lower: Floats, upper: Floats, entries: Entries) -> None:
        _check(self._highs.addRows(len(lower), lower, upper, *entries.packed(len(lower))))

    def delete_columns(self, columns: Nodes) -> None:
        _check(self._highs.deleteCols(len(columns), columns))

    def delete_rows(self, rows: Nodes) -> None:
        _check(self._highs.deleteRows(len(rows), rows))

    def set_bounds(self, columns: Nodes, lower: Flags, upper: Flags) -> None:
        bounds = lower.astype(float), upper.astype(float)
        _check(self._highs.changeColsBounds(len(columns), columns, *bounds))

    @property
    def basis(self) -> Basis:
        basis: Basis = self._highs.getBasis()
        return basis

    @basis.setter
    def basis(self, basis: Basis) -> None:
        _check(self._highs.setBasis(basis))

    def basic(self) -> tuple[Flags, Flags]:
        """Which columns are in the basis, and which rows have their slack in it."""
        status, variables = self._highs.getBasicVariables()
        _check(status)
        columns, rows = np.zeros(self._highs.getNumCol(), bool), np.zeros(len(variables), bool)
        columns[variables[variables >= 0]] = True
        rows[~variables[variables < 0]] = True
        return columns, rows

    def iterate(self, limit: int, cutoff: float, steepest_edge: bool) -> Outcome:
        """Pivot up to `limit` times, or until the objective passes `cutoff`.

        Steepest-edge weights halve the pivots of a long solve, but are dear to set up.
        """
        highs = self._highs
        highs.setOptionValue("simplex_iteration_limit", limit)
        highs.setOptionValue("objective_bound", cutoff)
        # For the phases that do not poll. HiGHS counts the time of all its runs together.
        highs.setOptionValue("time_limit", highs.getRunTime() + max(self._deadline.remaining, 0))
        highs.setOptionValue(
            "simplex_dual_edge_weight_strategy", STEEPEST_EDGE if steepest_edge else DEVEX
        )
        status = self._run()
        if status not in OUTCOMES:
            # A fresh start cures a bad basis. And HiGHS refuses a number of threads other than
            # the one it first ran with, which the program around us may have chosen.
            highs.clearSolver()
            highs.setOptionValue("threads", 0)
            status = self._run()
        if status not in OUTCOMES:
            raise SolverError(highs.modelStatusToString(status))
        return OUTCOMES[status]

    def _run(self) -> HighsModelStatus:
        try:
            self._highs.run()
        except Exception as error:  # whatever its C++ throws
            raise SolverError(str(error) or type(error).__name__) from error
        return HighsModelStatus(self._highs.getModelStatus())

    def work(self, costs: WorkCosts, steepest_edge: bool) -> float:
        """What the last run took, in estimated seconds."""
        pivots = max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
        rows, nonzeros = self._highs.getNumRow(), self._highs.getNumNz()
        start = costs.solve + costs.solve_row * rows + costs.solve_nonzero * nonzeros
        start += costs.steepest_edge * rows**2 * steepest_edge
        return float(start + costs.pivot_row * rows * pivots)

    @property
    def objective(self) -> float:
        return float(self._highs.getObjectiveValue())

    def solution(self) -> tuple[Floats, Floats]:
        """The values of the columns, and the duals of the rows."""
        solution = self._highs.getSolution()
        return _finite(solution.col_value), _finite(solution.row_dual)

    def ray(self) -> Floats:
        """The direction in which the duals of an infeasible LP grow without limit."""
        status, exists, ray = self._highs.getDualRay()
        if status == HighsStatus.kError or not exists:
            raise SolverError("no proof of infeasibility")
        return _finite(ray)


def _finite(numbers: list[float] | Floats) -> Floats:
    array = np.array(numbers)
    if not (array.size and np.isfinite(array).all()):
        raise SolverError("its solution is not usable")
    return array


def _check(status: HighsStatus) -> None:
    if status == HighsStatus.kError:
        raise SolverError("it refused a change to the model")
