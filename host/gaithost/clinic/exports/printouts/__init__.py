"""A session, or a patient's progress, as a PDF for the patient's file. Each is logged as an export."""
