"""Generated shipping labels, and a judge of what a driver makes of them. `make snap-corpus` runs it all."""
