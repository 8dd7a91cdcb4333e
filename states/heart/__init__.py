"""Heart rate variability: from an ECG to beats, and from their intervals to measures."""
