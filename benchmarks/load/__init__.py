"""Deadline night on loopback: `python -m benchmarks.load --help`."""
