"""The workloads in Ascent and in DuckDB."""

import importlib.util
import subprocess
import sys
from functools import cache
from pathlib import Path

from catalog import HERE, WORK
from measuring import Command

# Ascent has no recursion through a sum.
NOT_IN_ASCENT = {"pagerank"}

SHORTEST = """t(y, d) USING KEY (y) AS (SELECT 0, 0 UNION ALL
        SELECT n.* FROM (SELECT b, min(d + w) d FROM t JOIN e ON y = a GROUP BY ALL) n
        LEFT JOIN recurring.t o ON o.y = n.b WHERE o.d IS NULL OR n.d < o.d)"""
SQL = {
    "air-apsp": """t(x, y, d) USING KEY (x, y) AS (SELECT a, b, min(w) FROM e GROUP BY ALL UNION ALL
        SELECT n.* FROM (SELECT x, b, min(d + w) d FROM t JOIN e ON y = a GROUP BY ALL) n
        LEFT JOIN recurring.t o ON o.x = n.x AND o.y = n.b WHERE o.d IS NULL OR n.d < o.d) SELECT sum(d) FROM t""",
    "grid-sssp": f"{SHORTEST} SELECT sum(d) FROM t",
    "closure": "t(x, y) AS (SELECT a, b FROM e UNION SELECT x, b FROM t JOIN e ON y = a) SELECT count(*) FROM t",
    "same-generation": """t(x, y) AS (SELECT l.b, r.b FROM e l JOIN e r ON l.a = r.a AND l.b != r.b UNION
        SELECT l.b, r.b FROM t JOIN e l ON l.a = x JOIN e r ON r.a = y) SELECT count(*) FROM t""",
    "reliable-paths": """t(y, p) USING KEY (y) AS (SELECT 0, 1::double UNION ALL
        SELECT n.* FROM (SELECT b, max(p * w) p FROM t JOIN e ON y = a GROUP BY ALL) n
        LEFT JOIN recurring.t o ON o.y = n.b WHERE o.p IS NULL OR n.p > o.p)
        SELECT count(*) FROM t WHERE p > 0.01""",
    "negative-edges": f"{SHORTEST} SELECT sum(d + 1000) FROM t",
    "components": """l AS MATERIALIZED (SELECT a, b FROM e UNION SELECT b, a FROM e),
        t(y, d) USING KEY (y) AS (SELECT DISTINCT a, a FROM l UNION ALL
        SELECT n.* FROM (SELECT b, min(d) d FROM t JOIN l ON y = a GROUP BY ALL) n
        JOIN recurring.t o ON o.y = n.b WHERE n.d < o.d) SELECT sum(d) FROM t""",
    "pagerank": """g AS MATERIALIZED (SELECT a, count(*) n FROM e GROUP BY a),
        s AS MATERIALIZED (SELECT a, b, 0.85::double / n w FROM e JOIN g USING (a)),
        t(i, x, r) AS (SELECT 0, a, 1::double FROM g UNION ALL SELECT i + 1, x, sum(r) FROM
        (SELECT i, b x, r * w r FROM t JOIN s ON x = a UNION ALL SELECT i, x, 0.15 FROM t) WHERE i < 20 GROUP BY ALL)
        SELECT count(*) FROM t WHERE i = 20 AND r > 1.25""",
    "triangles": """t AS (FROM e p JOIN e q ON p.b = q.a JOIN e r ON r.a = p.a AND r.b = q.b)
        SELECT count(*) FROM t""",
    "one-pair": f"{SHORTEST} SELECT d FROM t WHERE y = 7",
}
DUCKDB = "import duckdb, sys; print(duckdb.connect().execute(sys.argv[1]).fetchone()[0])"


@cache
def build_ascent() -> Path:
    target = WORK / "ascent"
    build = ["cargo", "build", "--release", "--locked", "--quiet", "--examples", "--target-dir", str(target)]
    subprocess.run(build, cwd=HERE / "ascent", check=True)
    return target / "release/examples/ascent-peer"


def duckdb(name: str, folder: Path) -> Command:
    with open(folder / "Edge.facts", encoding="utf-8") as file:
        cells = file.readline().split()
    columns = {column: "double" if "." in cell else "int" for column, cell in zip("abw", cells)}
    load = f"CREATE TABLE e AS FROM read_csv('Edge.facts', delim='\t', header=false, columns={columns})"
    query = f"SET enable_progress_bar = false; {load}; WITH RECURSIVE {SQL[name]}"
    return Command([sys.executable, "-c", DUCKDB, query], folder)


def peers(name: str, folder: Path) -> dict[str, Command]:
    modes = () if name in NOT_IN_ASCENT else ("serial", "parallel")
    found = {f"ascent {mode}": Command([str(build_ascent()), name, mode], folder) for mode in modes}
    if name in SQL and importlib.util.find_spec("duckdb"):
        found["duckdb"] = duckdb(name, folder)
    return found
