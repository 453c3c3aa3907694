"""Reading what has been taught from RAPID modules, as controllers and editors save them."""
