"""Results for people: tables, figures, workbooks and PDFs."""
