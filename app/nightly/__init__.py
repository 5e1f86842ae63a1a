"""The nightly cycle: the cut-off, its run, publication and carrying over."""
