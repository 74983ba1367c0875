"""An asset that is drawn as a state graph."""
