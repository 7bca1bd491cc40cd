"""gaithost as a program in the user's menu: its launcher, its icon, and finding the server that runs."""
