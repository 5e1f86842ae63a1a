"""All that the service and the worker may use of the library, beyond its public names."""
