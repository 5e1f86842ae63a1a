"""What an operator needs: health, metrics and logs."""
