"""The processes that do the runs, and the tick that keeps them moving."""
