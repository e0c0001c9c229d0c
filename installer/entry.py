"""Where the frozen app starts."""

import sys

from wattshed_desktop.launch import main

if __name__ == "__main__":
    sys.exit(main())
