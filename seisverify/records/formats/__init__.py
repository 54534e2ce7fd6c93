"""The readers of record formats, and what they share."""
