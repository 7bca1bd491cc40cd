"""Sensor and motor drivers. They work in integers and allocate nothing once started."""
