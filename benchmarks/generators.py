"""The data of each workload. `scale` is that of the result's size."""

import csv
import os
from collections.abc import Callable, Sequence
from random import Random

Tables = dict[str, Sequence[tuple[int, ...]]]

# The path of the air-routes data set's table of edges, which is not part of this project.
AIR_ROUTES = os.environ.get("AIR_ROUTES")


def air_apsp(_: Random, scale: float) -> Tables:
    with open(str(AIR_ROUTES), newline="", encoding="utf-8") as file:
        routes = [(int(a), int(b), int(miles)) for _, a, b, label, miles in csv.reader(file) if label == "route"]
    return {"Edge": [route for route in routes if max(route[:2]) <= 3504 * scale**0.5]}


def grid_sssp(rng: Random, scale: float) -> Tables:
    side = int(700 * scale**0.5)
    streets = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    streets += [(n, n + side) for n in range(side * (side - 1))]
    return {"Edge": [(*ends, rng.randint(1, 100)) for a, b in streets for ends in ((a, b), (b, a))]}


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


GENERATORS: dict[str, Callable[[Random, float], Tables]] = {
    make.__name__.replace("_", "-"): make for make in (air_apsp, grid_sssp, closure, same_generation, points_to, parts)
}
