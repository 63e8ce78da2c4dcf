"""Tracks from tables: CSV files and the sheets of a workbook."""
