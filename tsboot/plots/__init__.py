"""Figures, drawn from plain arrays. matplotlib is loaded on first use."""
