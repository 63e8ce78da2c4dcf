"""Recording a run, and reading a bag back into one."""
