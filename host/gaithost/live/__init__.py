"""Live views. Samples go from a source to the spool on disk, and only then to the view that a browser draws."""
