"""Telling apart the products that one cycle works on. They are numbered in the order in which they finish."""

from __future__ import annotations

from frida_studio.planning.plan import Plan, Visit
from frida_studio.planning.problem import Problem, TaskKind
from frida_studio.planning.words import seconds


def product_number(problem: Problem, plan: Plan, visit: Visit) -> int | None:
    """From 0. None in a plan for one product at a time, and for a rest or a tool change."""
    task = None if visit.is_home or plan.in_work == 1 else problem.tasks[problem.task_index[visit.task]]
    return None if not task or task.kind is TaskKind.CHANGE else visit.stage * plan.products_per_cycle + task.product


def product_name(number: int) -> str:
    """What the product of this `product_number` is called, such as "2nd product to finish".

    Below 0 are the products of earlier cycles, whose stay in a station may last into this one.
    """
    place = number + 1 if number >= 0 else -number
    ending = "th" if place % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    if number < 0:
        return "previous product" if place == 1 else f"{place}{ending} previous product"
    return f"{place}{ending} product to finish"


def in_work_words(problem: Problem, plan: Plan) -> list[str]:
    """Nothing for a plan that makes one product at a time."""
    made = f"{plan.products_per_cycle} products a cycle: {seconds(plan.per_product_ms)} a product."
    in_work = f"{plan.in_work} products in work: {seconds(problem.lead_time_ms(plan))} from first pick to output."
    return [made] * (plan.products_per_cycle > 1) + [in_work] * (plan.max_stage > 0)
