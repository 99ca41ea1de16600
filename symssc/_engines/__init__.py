"""The engines. Each takes a formula and a `Run`, and returns a `Search`."""
