"""The Gantt chart as plain data, for the window and the report."""
