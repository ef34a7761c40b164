"""Regression, forecasts, impulse responses and the tests of econometrics."""
