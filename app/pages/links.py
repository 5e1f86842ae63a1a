"""Addresses of pages that other parts of the service hand out."""

from urllib.parse import urlencode


def sign_in_link(base_url: str, key: str, then: str = "/") -> str:
    """A link that signs in. The key is in the fragment, which browsers send to no server."""
    return f"{base_url.rstrip('/')}/sign-in#{urlencode({'key': key, 'then': then}, safe='/')}"
