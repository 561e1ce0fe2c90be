"""The version of rtbci, which the build reads here too."""

VERSION = "0.2.0"
