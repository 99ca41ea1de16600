"""Other solvers and other processes: Kissat, CaDiCaL, workers and their checkpoints."""
