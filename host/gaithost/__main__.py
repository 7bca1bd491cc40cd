import os
import sys

if __name__ == "__main__":
    # `python -m` looks in the working folder first, where a user's own firmware.py would be taken for ours.
    sys.path.sort(key=lambda folder: folder in ("", os.getcwd()))

    from gaithost.cli import main

    main()
