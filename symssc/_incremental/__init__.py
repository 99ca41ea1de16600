"""A solver object for programs that are written for PySAT."""
