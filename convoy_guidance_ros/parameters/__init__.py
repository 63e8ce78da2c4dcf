"""The parameters of the simulation, the display, the feeds and the autopilot.

They stand apart from sim/, since a vehicle checks every name in its profile, and imports no
simulator.
"""
