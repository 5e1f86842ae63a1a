"""What is settled once the routes stand: waits, planned times, bays and paid hours."""
