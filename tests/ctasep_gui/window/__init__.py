"""A package, so that the window which these tests share ends with them."""
