"""What a plan shows: waits and their causes, shared space, bottlenecks, and the bars of its chart."""
