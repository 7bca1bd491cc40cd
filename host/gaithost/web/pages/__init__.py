"""The pages. A route checks who may look and gives a frame; the page's script fills it from the REST API."""
