"""Limits on input, each set above what competition files reach. docs/limits.md lists them."""

MAX_VARIABLE = 2**28 - 1
# Literals and closing zeros together; the kernel indexes them with 32 bits.
MAX_LITERALS = 2**31 - 1
MAX_TOKEN_BYTES = 64
# Variables that an OPB file with names of its own declares and never names. Each is given a name.
MAX_UNNAMED = 1_000_000
MAX_FORMULA_BYTES = 32 * 2**30
MAX_CERTIFICATE_BYTES = 1024 * 2**30
MAX_CERTIFICATE_LINE_BYTES = 2**30
MAX_JOBS = 1024
