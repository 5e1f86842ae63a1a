"""The hosts that the operator allows."""

from app.core.settings import FeatureSettings


class WebhookSettings(FeatureSettings):
    """`webhook_hosts` lists hosts between commas. By default there is none."""

    webhook_hosts: str = ""
