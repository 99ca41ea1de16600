"""Converts finished certificates to VeriPB. No engine knows of it. See docs/soundness.md."""
