"""The solver: it takes a problem, and reports ever better plans and lower bounds.

`evaluation` times a given sequence. It is not imported here, as it needs OR-Tools at once.
"""

from frida_studio.solver.kernels.compiled import start_compiling, wait_for_annealer
from frida_studio.solver.search.preparation import Preparation
from frida_studio.solver.search.team import Progress
from frida_studio.solver.two_level import solve_problem

__all__ = ["Preparation", "Progress", "solve_problem", "start_compiling", "wait_for_annealer"]
