"""Why an arm waits: dependencies between the arms, slack and the critical chain."""
