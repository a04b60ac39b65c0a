"""Files to life tables."""
