"""Talking to boards: links, the client, downloads and live streams."""
