"""Constraint recovery: finds the pseudo-Boolean constraints behind encodings, and proves them.

It is semantic detection in the sense of Biere, Le Berre, Lonca and Manthey, for encodings that
have auxiliary variables.
"""
