"""Each workload's program and data, and how they get onto the disk."""

import json
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from typing import NamedTuple

import generators
from generators import Generator
from measuring import Command

HERE = Path(__file__).resolve().parent
WORK = HERE.parent / "target/benchmarks"


class Workload(NamedTuple):
    program: str  # under workloads/
    generate: Generator
    has_floats: bool = False

    def is_available(self) -> bool:
        return self.generate is not generators.air_apsp or bool(generators.AIR_ROUTES)


UNAVAILABLE = "skipped, since AIR_ROUTES names no file; see docs/performance.md"

WORKLOADS = {
    "air-apsp": Workload("air-apsp", generators.air_apsp),
    "grid-sssp": Workload("grid-sssp", generators.large_grid),
    "closure": Workload("closure", generators.closure),
    "same-generation": Workload("same-generation", generators.same_generation),
    "points-to": Workload("points-to", generators.points_to),
    "reliable-paths": Workload("reliable-paths", generators.reliable_paths),
    "reliable-paths-float": Workload("reliable-paths", generators.reliable_paths, has_floats=True),
    "negative-edges": Workload("negative-edges", generators.negative_edges),
    "components": Workload("components", generators.components),
    "pagerank": Workload("pagerank", generators.pagerank),
    "pagerank-float": Workload("pagerank", generators.pagerank, has_floats=True),
    "edit-distance": Workload("edit-distance", generators.edit_distance),
    "knapsack": Workload("knapsack", generators.knapsack),
    "triangles": Workload("triangles", generators.triangles),
    "one-pair": Workload("one-pair", generators.small_grid),
    "parts": Workload("parts", generators.parts),
    "demand-left": Workload("forms/demand-left", generators.chain),
    "demand-right": Workload("forms/demand-right", generators.chain),
}


def write_tables(generate: Generator, seed: int, scale: float, folder: Path) -> None:
    # The folder gets its name only once it is whole, so that an interrupted run leaves no short table.
    draft = folder.with_name(f"{folder.name}.draft")
    draft.mkdir(parents=True, exist_ok=True)
    for relation, rows in generate(Random(seed), scale).items():
        (draft / f"{relation}.facts").write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    draft.rename(folder)


def tables(generate: Generator, seed: int, scale: float) -> Path:
    """The folder of these tables, which are written only once."""
    folder = WORK / f"data/{generate.__name__}-{seed}-{scale}"
    if not folder.exists():
        with ProcessPoolExecutor(1) as apart:  # or this process's memory would count as each engine's
            apart.submit(write_tables, generate, seed, scale, folder).result()
    return folder


def read_answer(output: bytes) -> int:
    """An answer of zero has no row."""
    return sum(int(row["value"]) for row in json.loads(output)["relations"]["Answer"]["rows"])


def count_rows(csv: bytes) -> int:
    return csv.count(b"\n") - 1


def datalogo(binary: Path, workload: Workload, seed: int, scale: float) -> Command:
    """The answer of a program with a query is its number of rows, and that of any other is `Answer`."""
    folder = tables(workload.generate, seed, scale)
    preamble, suffix = ("numbers float.\n", "-float") if workload.has_floats else ("", "")
    text = preamble + (HERE / f"workloads/{workload.program}.dlo").read_text()
    program = folder / f"{Path(workload.program).name}{suffix}.dlo"
    program.write_text(text)
    run = [str(binary.resolve()), "run", program.name]
    if "?-" in text:
        return Command([*run, "--format", "csv"], folder, count_rows)
    return Command([*run, "--relation", "Answer", "--format", "json"], folder, read_answer)
