"""Widgets, dialogs and the theme. None of them knows the document."""
