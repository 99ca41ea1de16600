"""What every part speaks: formulas, options, work, results and errors."""
