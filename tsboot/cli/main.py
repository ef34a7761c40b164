"""The ``tsboot`` command."""

import click


@click.group()
def main() -> None:
    """Spectra, whiteness tests and confidence intervals for time series."""
