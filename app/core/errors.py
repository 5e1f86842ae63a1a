"""Refusals that service code raises. The API sends each as an RFC 9457 problem document."""

from typing import Any


class ServiceError(Exception):
    """A refusal with a sentence for the user. `extra` become members of the problem document."""

    status = 500

    def __init__(self, detail: str, **extra: Any) -> None:
        super().__init__(detail)
        self.detail = detail
        self.extra = extra


class BadRequest(ServiceError):
    """The request cannot be read at all."""

    status = 400


class Unauthorized(ServiceError):
    """There is no valid key."""

    status = 401


class Forbidden(ServiceError):
    """The key's role may not do this."""

    status = 403


class NotFound(ServiceError):
    """There is no such thing, or none that the caller may see."""

    status = 404


class Conflict(ServiceError):
    """The request is sound, but the present state does not allow it."""

    status = 409


class Overtaken(ServiceError):
    """Somebody else has changed the thing since the caller read it."""

    status = 412


class TooLarge(ServiceError):
    """The request is past a limit on size."""

    status = 413


class UnsupportedMedia(ServiceError):
    """The body is of a type that the route does not read."""

    status = 415


class Invalid(ServiceError):
    """The request can be read, but its values are wrong."""

    status = 422


class TooMany(ServiceError):
    """The caller must wait, for `retry_after_s` seconds where that is given."""

    status = 429


class Unavailable(ServiceError):
    """Something that the service needs is down."""

    status = 503
