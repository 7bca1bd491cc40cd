"""Clinical judgement as plain functions. Nothing here knows a database or a page."""
