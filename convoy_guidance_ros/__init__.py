"""Keep a vehicle on an elliptical orbit around a moving convoy."""

__version__ = '0.2.0'
