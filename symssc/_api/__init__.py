"""The public calls, and one run from input to output."""
