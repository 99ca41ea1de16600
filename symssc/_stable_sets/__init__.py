"""Stable sets of points, orbits and cubes: the algorithms of Goldberg's paper."""
