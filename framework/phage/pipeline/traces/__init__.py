"""Recording a run, and making it again. A trace is JSON lines, of which the first is a header.

Version 1 is for a run of `gadgets` alone, and has the moves of each search. Version 2 is for any
other passes, and has the circuit after each that was kept, since a pass may search in any way.
"""

FORMAT = "phage-trace"
MOVES, CIRCUITS = 1, 2
"""The versions."""
SETTINGS = ("translation", "ancillas", "objective", "postselect")
LATER_SETTINGS = ("passes", "zero", "epsilon", "angle_tolerance", "results")
"""Those that the first release did not record."""
