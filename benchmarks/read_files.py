"""`read_network` beside NetworkX, and its costs at two sizes: ``python -m benchmarks.read_files``."""

import gc
import gzip
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import erosionlib as el

from .timing import Row, speedup, timed

# Each file is read in a new process, which prints its links, CPU seconds and growth in peak memory (Linux).
MEASURE = """
import re, sys, time, erosionlib
peak = lambda: int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
before, start = peak(), time.process_time()
G = erosionlib.read_network(sys.argv[1])
print(time.process_time() - start, (peak() - before) / 1024, G.number_of_edges())
"""
# For each file: its top, a line for each node, its middle, a line for each link, and its end.
LAYOUTS = {
    "plain.txt": ("", "", "", "{0} {1}\n", ""),
    "names.txt": ("", "", "", "n{0} n{1}\n", ""),
    "snap.txt.gz": ("# FromNodeId\tToNodeId\n", "", "", "{0}\t{1}\n", ""),
    "weighted.csv": ("Source,Target,Weight\n", "", "", "node {0},node {1},{2}\n", ""),
    "market.mtx": ("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n", "", "",
                   "{0} {1} {2}\n", ""),
    "pajek.net": ("*Vertices {0}\n", '{0} "n{0}"\n', "*Edges\n", "{0} {1} {2}\n", ""),
    "xml.graphml": ("<graphml><graph>\n", '<node id="{0}"/>\n', "", '<edge source="{0}" target="{1}"/>\n',
                    "</graph></graphml>"),
    "plain.gml": ("graph [\n", "node [ id {0} ]\n", "", "edge [ source {0} target {1} ]\n", "]"),
}  # fmt: skip


def write(path: Path, links: int) -> None:
    """Save a random network with five links for each node, or a dense matrix that is a tenth full."""
    rng, nodes = np.random.default_rng(1), links // 5
    if path.name == "matrix.csv":
        upper = np.triu(rng.random((int((20 * links) ** 0.5),) * 2) < 0.1, 1)
        np.savetxt(path, upper | upper.T, fmt="%d", delimiter=",")
        return
    top, node, middle, link, end = LAYOUTS[path.name]
    rows = (*rng.integers(1, nodes + 1, (2, links)).tolist(), (1 + rng.random(links)).round(4).tolist())
    parts = [
        top.format(nodes, links),
        *map(node.format, range(1, nodes + 1)),
        middle,
        *map(link.format, *rows),
    ]
    data = "".join([*parts, end]).encode()
    path.write_bytes(gzip.compress(data, 1) if path.suffix == ".gz" else data)


def reading(links: int = 1_000_000) -> Iterator[Row]:
    """A plain list of numbers, and one of names. Each side is timed with no other graph in memory."""
    for name, nodes, kind in ("plain.txt", "numbers", int), ("names.txt", "names", None):
        times, sums = [], []
        with tempfile.TemporaryDirectory() as folder:
            write(path := Path(folder, name), links)
            for read in (el.read_network, partial(nx.read_edgelist, nodetype=kind)):
                time, G = timed(partial(read, path))
                times.append(time)
                sums.append((len(G), sum(hash((min(u, v), max(u, v))) for u, v in G.edges if u != v)))
                del G
                gc.collect()
        assert sums[0] == sums[1], "both read the same nodes and links"
        job = f"Reading {links:,} links between {nodes}, beside networkx.read_edgelist"
        yield speedup(job, times[0], times[1], 1)


if __name__ == "__main__":
    print("| File | 10⁵ links | 10⁶ links | Ratio of time | Ratio of memory |\n|---|---|---|---|---|")
    for name in [*LAYOUTS, "matrix.csv"]:
        costs = []
        for links in (100_000, 1_000_000):
            with tempfile.TemporaryDirectory() as folder:
                write(path := Path(folder, name), links)
                output = subprocess.check_output([sys.executable, "-c", MEASURE, str(path)])
            seconds, megabytes, found = map(float, output.split())
            assert abs(found / links - 1) < 0.02, "but for a few loops and repeats, every link is read"
            costs.append((seconds, megabytes))
        cells = [f"{seconds:.1f} s, {megabytes:.0f} MB" for seconds, megabytes in costs]
        cells += [f"{large / small:.0f}" for small, large in zip(*costs, strict=True)]
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)
