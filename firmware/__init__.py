"""The program on the board. It is handed its clock, pins, buses, storage and links."""

from firmware import heap

VERSION = "1.1"

heap.start_loading()
