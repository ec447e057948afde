"""The bounds on a disc. docs/proofs/disc.md derives them."""
