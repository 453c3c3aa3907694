"""Reading and writing: project and plan files, `.dzn`, spreadsheets, RAPID and reports."""
