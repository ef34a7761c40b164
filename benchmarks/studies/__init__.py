"""Coverage and size studies. Each module has `SERIES` and `report(series, spread) -> Markdown`."""
