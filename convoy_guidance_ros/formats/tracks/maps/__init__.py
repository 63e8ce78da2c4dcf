"""Tracks and routes from the files of map and mission tools."""
