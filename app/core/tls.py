"""Whose certificates the service believes, when it calls another server."""

import os
import ssl
from functools import cache

import httpx


def trusted_authorities() -> ssl.SSLContext:
    """The public authorities, and the machine's own or those that `SSL_CERT_FILE` names.

    Our clients set `trust_env=False` to keep clear of proxies, and httpx then knows only the first.
    """
    return _context(os.environ.get("SSL_CERT_FILE"), os.environ.get("SSL_CERT_DIR"))


@cache
def _context(*_variables: str | None) -> ssl.SSLContext:
    """OpenSSL reads the variables itself. Here they only key the cache, as loading is slow."""
    context = httpx.create_ssl_context(trust_env=False)
    context.load_default_certs()
    return context
