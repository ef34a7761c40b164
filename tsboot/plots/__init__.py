"""Figures, drawn from plain arrays. This is the only importer of matplotlib, which is loaded on first use."""
