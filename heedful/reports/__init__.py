"""Self-contained HTML pages about sessions."""
