"""From predictions and outcomes to scores, and from thresholds back to sets."""
