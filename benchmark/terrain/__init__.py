"""Flights over hills."""
