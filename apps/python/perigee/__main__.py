import sys

from perigee._program import main

if __name__ == "__main__":
    sys.exit(main())
