"""RAPID for both arms, kept safe by order and not by the clock."""

from frida_studio.formats.rapid.folder import Export, prepare_export

__all__ = ["Export", "prepare_export"]
