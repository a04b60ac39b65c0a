import os

os.environ["SYMLIFE_DEBUG"] = "1"  # so that a fault fails its test, and is not reported as undecided
