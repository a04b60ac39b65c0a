import os

os.environ["SYMLIFE_DEBUG"] = "1"  # so that a fault fails its test, and is not reported as undecided
os.environ["SYMLIFE_NO_CACHE"] = "1"  # the tests of the cache turn it on, in a folder of their own
