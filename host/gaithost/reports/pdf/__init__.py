"""Reports for the patient's file: `content` says what is in one, and `layout` puts it on pages."""
