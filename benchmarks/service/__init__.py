"""The service over HTTP: uploads, reads, pages, and processes that die."""
