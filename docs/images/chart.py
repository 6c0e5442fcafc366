"""Draws the chart of the benchmark page from the first table on that page."""

import re
from pathlib import Path

import matplotlib.pyplot as plt

DOCS = Path(__file__).resolve().parents[1]
ROW = r"(?m)^\| `(\S+)` \|[^|]+\| ([\d.]+) s[^|]*\| (\w+) \| ([\d.]+) s[^|]*\| ([\d.]+) \|$"

rows = re.findall(ROW, (DOCS / "benchmarks/enumeration.md").read_text(encoding="utf-8"))
rows.sort(key=lambda row: float(row[-1]))
names, ours, peers, theirs, ratios = zip(*rows)
ours, theirs = [float(seconds) for seconds in ours], [float(seconds) for seconds in theirs]

figure, ax = plt.subplots(figsize=(6.4, 4.2), layout="constrained")
ax.hlines(names, ours, theirs, color="0.75", zorder=1)
ax.scatter(ours, names, label="extremal")
ax.scatter(theirs, names, marker="s", label="fastest exact peer")
for name, peer, seconds, ratio in zip(names, peers, theirs, ratios):
    ax.annotate(f"{peer}, {ratio}×", (seconds, name), (8, -3), textcoords="offset points")
ax.set(xscale="log", xlim=(0.2, 20 * max(theirs)), xlabel="seconds on one thread")
ax.xaxis.set_major_formatter("{x:g}")
ax.spines[["top", "right"]].set_visible(False)
ax.legend(loc="lower right")
figure.savefig(DOCS / "images/enumeration.png", dpi=100)
