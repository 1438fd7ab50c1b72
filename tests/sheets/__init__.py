"""Pages that are not the size of the label, and a judge of how they are divided. Run with ./dev sheets."""
