"""Edits of the "before" links between tasks."""

from __future__ import annotations

from collections.abc import Collection

from frida_studio.model import Assembly, Link, Project


def link_id(link: Link) -> str:
    """The id of a link in a selection. No other id has a colon."""
    return f"{link.first}:{link.second}"


def links_by_id(assembly: Assembly) -> dict[str, Link]:
    return {link_id(link): link for link in assembly.links}


def with_link(project: Project, link: Link) -> Project:
    """Add a link, or replace the one between the same tasks."""
    links = [link if link_id(old) == link_id(link) else old for old in project.assembly.links]
    return project.changed(assembly=project.assembly.changed(links=links if link in links else [*links, link]))


def without_links(project: Project, ids: Collection[str]) -> Project:
    kept = [link for link in project.assembly.links if link_id(link) not in ids]
    return project.changed(assembly=project.assembly.changed(links=kept))
