"""The guesses as a commented case.yaml, and its merging with an edited one."""
