"""Studies: one day planned under several scenarios, each as a queued run."""
