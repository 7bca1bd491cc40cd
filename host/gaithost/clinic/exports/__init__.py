"""What leaves the clinic as a file: sheets, pictures, PDFs and the research export."""
