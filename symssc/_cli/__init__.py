"""The command line. It parses, calls the library and prints."""

import gc

# By default the collector walks every module that is being imported, and finds nothing.
gc.set_threshold(50_000)
