"""Timings of coverpack beside general solvers. Run `python -m benchmarks --help`."""
