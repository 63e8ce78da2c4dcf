"""Guidance on vehicle models that others wrote."""
