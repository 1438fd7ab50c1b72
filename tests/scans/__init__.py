"""A model of a thermal print and its scan, and symbols put through it."""
