"""The data of each workload. `scale` is that of the result's size."""

import csv
import os
from collections.abc import Callable, Sequence
from random import Random

Tables = dict[str, Sequence[tuple[float, ...]]]
Generator = Callable[[Random, float], Tables]

# The path of the air-routes data set's table of edges, which is not part of this project.
AIR_ROUTES = os.environ.get("AIR_ROUTES")


def air_apsp(_: Random, scale: float) -> Tables:
    with open(str(AIR_ROUTES), newline="", encoding="utf-8") as file:
        routes = [(int(a), int(b), int(miles)) for _, a, b, label, miles in csv.reader(file) if label == "route"]
    return {"Edge": [route for route in routes if max(route[:2]) <= 3504 * scale**0.5]}


def grid(side: int) -> list[tuple[int, int]]:
    streets = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    streets += [(n, n + side) for n in range(side * (side - 1))]
    return [ends for a, b in streets for ends in ((a, b), (b, a))]


def large_grid(rng: Random, scale: float) -> Tables:
    return {"Edge": [(a, b, rng.randint(1, 100)) for a, b in grid(int(700 * scale**0.5))]}


def small_grid(rng: Random, scale: float) -> Tables:
    return {"Edge": [(a, b, rng.randint(1, 100)) for a, b in grid(int(400 * scale**0.5))]}


def reliable_paths(rng: Random, scale: float) -> Tables:
    return {"Edge": [(a, b, rng.randint(9500, 9999) / 10000) for a, b in grid(int(400 * scale**0.5))]}


def negative_edges(rng: Random, scale: float) -> Tables:
    """Each cost includes the climb from one height to the next, so a cycle's sum stays positive."""
    side = int(400 * scale**0.5)
    height = [rng.randrange(200) for _ in range(side * side)]
    return {"Edge": [(a, b, rng.randint(1, 100) + height[b] - height[a]) for a, b in grid(side)]}


def random_pairs(rng: Random, nodes: int, count: int) -> list[tuple[int, int]]:
    return sorted({(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(count)})


def closure(rng: Random, scale: float) -> Tables:
    nodes = int(4000 * scale**0.5)
    return {"Edge": random_pairs(rng, nodes, 2 * nodes)}


def same_generation(rng: Random, scale: float) -> Tables:
    return {"Edge": [(rng.randrange(child), child) for child in range(1, int(10000 * scale**0.5))]}


def points_to(rng: Random, scale: float) -> Tables:
    """Many small, separate procedures, so that the result is large and sparse."""
    size, shares = 100, {"New": 25, "Assign": 70, "Load": 20, "Store": 20}
    starts = range(0, int(400000 * scale), size)
    return {
        name: [(s + a, s + b) for s in starts for a, b in random_pairs(rng, size, count)]
        for name, count in shares.items()
    }


def parts(rng: Random, scale: float) -> Tables:
    """A chain of assemblies, each of which also holds four of the basic parts, which all assemblies share."""
    assemblies, basic = int(200000 * scale), int(50000 * scale)
    edges = [(whole, whole + 1) for whole in range(assemblies - 1)]
    edges += [(whole, assemblies + part) for whole in range(assemblies) for part in rng.sample(range(basic), 4)]
    return {"Edge": edges, "Cost": [(part, rng.randint(1, 100)) for part in range(assemblies + basic)]}


def components(rng: Random, scale: float) -> Tables:
    nodes = int(1_000_000 * scale)
    return {"Edge": random_pairs(rng, nodes, nodes)}


def pagerank(rng: Random, scale: float) -> Tables:
    nodes = int(100_000 * scale)
    return {"Edge": sorted({(a, rng.randrange(nodes)) for a in range(nodes) for _ in range(10)})}


def edit_distance(rng: Random, scale: float) -> Tables:
    return {name: [(n + 1, rng.randrange(4)) for n in range(int(1500 * scale**0.5))] for name in "AB"}


def knapsack(rng: Random, scale: float) -> Tables:
    return {"Item": [(n + 1, rng.randint(20, 300), rng.randint(1, 1000)) for n in range(int(600 * scale))]}


def triangles(rng: Random, scale: float) -> Tables:
    """A graph with hubs, whose names do not give them away."""
    nodes = int(200_000 * scale)
    names = rng.sample(range(nodes), nodes)
    pairs = ((int(nodes * rng.random() ** 3), int(nodes * rng.random() ** 3)) for _ in range(10 * nodes))
    return {"Edge": sorted({tuple(sorted((names[a], names[b]))) for a, b in pairs if a != b})}


def ring(_: Random, scale: float) -> Tables:
    nodes = int(4000 * scale)
    return {"Edge": [(n, (n + 1) % nodes, 2) for n in range(nodes)]}


def ticks(_: Random, scale: float) -> Tables:
    multiples = {name: [(n * factor,) for n in range(1000)] for name, factor in (("Two", 2), ("Three", 3))}
    return {"Last": [(int(200_000 * scale),)], **multiples}


def chain(_: Random, scale: float) -> Tables:
    return {"Parent": [(n, n + 1) for n in range(1, int(50_000 * scale) + 1)]}
