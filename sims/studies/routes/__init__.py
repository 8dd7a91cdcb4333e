"""The routes to a study's evidence: the whole loop on virtual EEG, or classifier scores that are resampled."""
