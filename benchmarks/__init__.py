"""Scripts that measure speed, memory and quality. Run them as modules, with nothing else running."""
