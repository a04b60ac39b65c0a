"""Proposals for the kernel to check. Nothing here is trusted."""
