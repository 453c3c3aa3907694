"""Each arm's task sequence as a sheet, in and out."""
