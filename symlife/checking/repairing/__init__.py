"""The small edit that makes a false claim true."""
