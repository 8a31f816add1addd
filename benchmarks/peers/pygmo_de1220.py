"""pygmo's self-adaptive `de1220`, restarted when its population has converged."""

import pygmo

from benchmarks.peers import genes

POPULATION = 24
GENERATIONS = 1000
VARIANTS = [1, 3, 6, 8]  # best/1 and rand-to-best/1, with either crossover
STALL = 1e-3  # as a share of the goal


def search(case, rng, watch):
    arguments, count = (case.level, *case.arrays), genes.count(case)

    class Path:  # pygmo copies its problem, so the watch is reached through the closure
        def fitness(self, chromosome):
            cost, error, design = genes.decode(chromosome, *arguments)
            watch.see(error, design)
            return (cost,)

        def get_bounds(self):
            return [0] * count, [1] * count

    problem, stall = pygmo.problem(Path()), STALL * case.goal / case.size**2
    while True:
        seed = int(rng.integers(2**31))
        population = pygmo.population(problem, seed=seed)
        for chromosome in genes.draw(case, rng, POPULATION):
            population.push_back(chromosome)
        method = pygmo.de1220(gen=GENERATIONS, allowed_variants=VARIANTS, ftol=stall, seed=seed)
        pygmo.algorithm(method).evolve(population)
