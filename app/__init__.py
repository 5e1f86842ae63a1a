"""The service: its API, pages and command line."""
