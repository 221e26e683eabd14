"""From a formula and its target to findings: what holds, what fails and why."""
