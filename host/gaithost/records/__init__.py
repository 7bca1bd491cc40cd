"""The clinic's records. Service functions take the database and who is acting, and run their own transactions."""
