"""Measures the package against its rivals. Run `python -m benchmark --help`."""
