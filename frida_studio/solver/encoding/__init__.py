"""A problem and its plans as the arrays that the searches work on."""
