"""The program on the board. It is handed its clock, pins, buses, storage and links."""

VERSION = "1.0"
