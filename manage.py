#!/usr/bin/env python3
"""The `heatportal` command under Django's usual name."""

from heatportal.cli import main

if __name__ == "__main__":
    main()
