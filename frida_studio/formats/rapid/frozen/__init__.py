"""Exporters that are kept only for released projects. Nothing new may depend on them."""
