"""Measures bibd beside its peers, and writes the tables of docs/benchmarks.md."""

from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent
ROOT = BENCH.parent
