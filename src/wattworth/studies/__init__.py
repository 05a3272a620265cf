"""The questions asked of a project: one module for each command."""
