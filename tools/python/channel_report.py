"""What the channel_report launcher runs. Python looks for the package beside this file first."""
import sys

from channel.report.command import main

if __name__ == "__main__":
    sys.exit(main())
