"""Fuzzes one parser with atheris: python tests/fuzz/fuzz.py TARGET [libFuzzer's options].

Without a target, lists them. What it finds is saved in build/fuzz/; keep it as a test.
"""

import sys
from functools import partial
from pathlib import Path

import atheris

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS))
SOLVERS = ["extremal.lcp", "extremal.polyhedra", "extremal.run"]

with atheris.instrument_imports(include=["extremal"], exclude=SOLVERS):
    from fuzz_targets import TARGETS, feed


def main(target, *options):
    corpus = TESTS.parent / "build" / "fuzz" / target
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(TARGETS[target][2]):
        (corpus / f"seed{number}").write_bytes(seed)
    limits = ["-max_total_time=600", "-timeout=5", "-rss_limit_mb=4096", "-max_len=2048"]
    arguments = [sys.argv[0], *limits, f"-artifact_prefix={corpus}-", *options, str(corpus)]
    atheris.Setup(arguments, partial(feed, target))
    atheris.Fuzz()


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(f"name a target: {' '.join(TARGETS)}")
    main(*sys.argv[1:])
