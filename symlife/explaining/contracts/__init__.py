"""A contract's cash flows in actuarial symbols."""
