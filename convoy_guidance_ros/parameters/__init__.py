"""The parameters of the simulation and the display.

They stand apart from sim/, since a vehicle checks every name in its profile, and imports no
simulator.
"""
