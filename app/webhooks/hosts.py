"""The operator's guard on where webhooks may go."""

import httpx

from app.core.settings import load
from app.webhooks.settings import WebhookSettings

_DEFAULT_PORTS = {"http": 80, "https": 443}


def refusal(address: str) -> str | None:
    """Why nothing may be sent to `address`, or None where it may.

    An allowed `host` stands for its ports 80 and 443 alone; another port needs `host:port`.
    """
    # The parser is that of the client that sends, so the two cannot disagree about the host.
    try:
        url = httpx.URL(address)
        host = url.raw_host.decode("ascii")
    except (httpx.InvalidURL, UnicodeError):
        return "It is not a web address."
    if url.scheme not in _DEFAULT_PORTS or not host:
        return "It must start with http:// or https:// and a host."
    if url.userinfo:
        return "It must hold no user or password; the signature shows who sends a message."
    host = f"[{host}]" if ":" in host else host
    port = _DEFAULT_PORTS[url.scheme] if url.port is None else url.port
    names = [host] if port in _DEFAULT_PORTS.values() else []
    names.append(f"{host}:{port}")
    allowed = load(WebhookSettings).webhook_hosts.lower().replace(",", " ").split()
    if set(allowed).isdisjoint(names):
        return f"The operator has not allowed {names[0]}: add it to DAYBEFORE_WEBHOOK_HOSTS."
    return None
