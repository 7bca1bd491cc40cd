"""Keeping the records safe: backups, the bin and erasing."""
