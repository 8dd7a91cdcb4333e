"""Virtual users: how they behave, and the EEG that comes of it."""
