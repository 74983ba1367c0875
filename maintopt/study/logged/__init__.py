"""What a case's log says of the present: when work was last done, and how old each asset is."""
