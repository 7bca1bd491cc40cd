"""Talking to a laptop: the links that carry frames, the commands, the status and the live stream."""
