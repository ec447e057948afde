"""The version, here rather than in the package's metadata, which is slow to read."""

VERSION = "2.0.0"
