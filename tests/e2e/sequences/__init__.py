"""Seeded sequences of operator actions and faults, judged by the ink and the carriage alone."""
