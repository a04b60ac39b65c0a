"""Questions about a contract: the examiner's equations, its cash flows in words, and its policy values."""
