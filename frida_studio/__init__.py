"""A planner for two-armed assembly robots.

What this module exports stays working from release to release. The packages below it may change.
"""

from frida_studio.api import check, load, solve
from frida_studio.errors import InputError, NoPlanError
from frida_studio.model import Project
from frida_studio.planning import Plan
from frida_studio.solver import Progress

__all__ = ["InputError", "NoPlanError", "Plan", "Progress", "Project", "check", "load", "solve"]
