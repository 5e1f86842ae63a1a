"""What every method shares: its job, travel, and the reasons for unserved demands."""
