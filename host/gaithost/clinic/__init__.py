"""The clinic: its records, and all that can be done to them. Services take the database and who is acting."""
