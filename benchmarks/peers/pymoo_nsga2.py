"""pymoo's NSGA-II on the compiled four-bar. Its front is drawn from all that it evaluated, not just its survivors."""

import time

import moocore
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

import linkwright
from benchmarks.hypervolume import REFERENCE, front_of
from benchmarks.peers.front_objective import GENES, Objective

POPULATION = 50
SCREENED = 0.4  # the share of the time that goes to random genes, of which the best are the first population
"""Both gave the largest hypervolume on the tuning curves, of populations from 50 to 300 and shares from 0.1 to 0.6."""


class FourBars(Problem):
    def __init__(self, objective):
        super().__init__(n_var=GENES, n_obj=2, n_ieq_constr=1, xl=0.0, xu=1.0)
        self.objective, self.genes, self.figures = objective, [], []

    def judge(self, population):
        """An error beyond the reference point counts as infeasible, so that no individual is spent there."""
        figures = self.objective(population)
        figures[:, 2] = np.maximum(figures[:, 2], figures[:, 0] / REFERENCE[0] - 1)
        self.genes.append(population)
        self.figures.append(figures)
        return figures

    def _evaluate(self, population, out, *_, **__):
        figures = self.judge(population)
        out["F"], out["G"] = np.log(figures[:, :2]), figures[:, 2:]

    def feasible(self):
        genes, figures = np.vstack(self.genes), np.vstack(self.figures)
        return genes[figures[:, 2] <= 0], figures[figures[:, 2] <= 0, :2]


def front(document, seconds, seed):
    """The processor time that it took, and the verified points. The generation that passes the time still counts."""
    problem, rng = FourBars(Objective(document)), np.random.default_rng(seed)
    problem.objective(np.full((1, GENES), 0.5))  # compiles
    began = time.process_time()
    problem.judge(rng.random((POPULATION, GENES)))
    while time.process_time() - began < SCREENED * seconds:
        problem.judge(rng.random((POPULATION, GENES)))
    method = NSGA2(
        POPULATION,
        sampling=_first_population(problem, rng),
        eliminate_duplicates=False,  # which would cost more than the duplicates do
    )
    method.setup(problem, termination=NoTermination(), seed=seed)
    while time.process_time() - began < seconds:
        method.next()
    return time.process_time() - began, _verified(document, problem.objective, *problem.feasible())


def _first_population(problem, rng):
    """The best fronts of the screened genes, and random ones if too few of those were feasible."""
    genes, points = problem.feasible()
    best = np.argsort(moocore.pareto_rank(points), kind="stable")[:POPULATION] if len(points) else []
    return np.vstack([genes[best], rng.random((POPULATION - len(best), GENES))])


def _verified(document, objective, genes, points):
    """A design that fails the check gives way to those that it had beaten."""
    checks, standing = {}, np.arange(len(points))
    while True:
        best = standing[front_of(points[standing])]
        for index in set(best) - checks.keys():
            checks[index] = linkwright.check(document, objective.design(genes[index]))
        if not (faulty := [index for index in best if checks[index].faults]):
            return np.array([(checks[index].error.rms, checks[index].material) for index in best]) / objective.size
        standing = np.setdiff1d(standing, faulty)
