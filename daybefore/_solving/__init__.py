"""What every method shares: the job that it is given, travel, and the reasons for unserved demands."""
