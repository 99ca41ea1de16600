"""Compression, encodings and formats on the way in; whole-or-nothing writes on the way out."""
