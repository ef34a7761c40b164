"""Schemes: small frozen values that say how to resample. One family to a file."""
