"""Finding the tables in a sheet, with their columns and captions."""
