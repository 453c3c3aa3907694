"""What is worked out from a plan: its waits, bottlenecks and chart, and what the hands hold."""
