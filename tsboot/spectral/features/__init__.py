"""What a spectrum shows: lines, peaks, power and slope."""
