"""The version, here rather than in the package's metadata, which is slow to read."""

VERSION = "1.0.0"
