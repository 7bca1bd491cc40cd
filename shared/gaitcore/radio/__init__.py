"""What both ends of the Bluetooth link share. It turns lossy notifications into a private, reliable byte stream."""
