"""Drivers that instruments share. They work in integers and allocate nothing once started."""
