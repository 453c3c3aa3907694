"""What a sheet's words mean: headings, units, times and names."""
