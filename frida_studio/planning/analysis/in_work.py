"""Telling apart the products that one cycle works on. The first to reach the output is *n*, the next *n+1*."""

from __future__ import annotations

from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Problem, TaskKind
from frida_studio.planning.words import seconds


def product_number(problem: Problem, plan: Plan, visit: Visit) -> int | None:
    """From 0. None in a plan for one product at a time, and for a rest or a tool change."""
    task = None if visit.is_home or plan.in_work == 1 else problem.tasks[problem.task_index[visit.task]]
    return None if not task or task.kind is TaskKind.CHANGE else visit.stage * plan.products_per_cycle + task.product


def product_name(number: int) -> str:
    return f"Product n{number:+}" if number else "Product n"


def in_work_words(problem: Problem, plan: Plan) -> list[str]:
    """Nothing for a plan that makes one product at a time."""
    made = f"{plan.products_per_cycle} products a cycle: {seconds(plan.per_product_ms)} a product."
    in_work = f"{plan.in_work} products in work: {seconds(problem.lead_time_ms(plan))} from first pick to output."
    return [made] * (plan.products_per_cycle > 1) + [in_work] * (plan.max_stage > 0)
