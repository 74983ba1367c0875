"""From lives and event histories to failure distributions, with the evidence for them."""
