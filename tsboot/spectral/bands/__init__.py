"""The errors of an estimate, a file for each method, and the bands that follow from them."""
