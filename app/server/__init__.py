"""The HTTP server: the application, the limits on every request, and its process."""
