"""Patients and their sessions: storing, changing and analysing them."""
