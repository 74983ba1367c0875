"""The parts of `maintopt model`, and a state graph as an asset."""
