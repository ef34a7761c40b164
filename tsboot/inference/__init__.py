"""The bootstrap, subsampling and the jackknife, with their intervals and tests."""
