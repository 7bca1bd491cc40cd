"""The therapist's application: a REST API and pages over the records."""
