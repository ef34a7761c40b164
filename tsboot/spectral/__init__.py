"""Spectra, their bands, and whiteness tests."""
