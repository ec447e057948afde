"""The theorems. They know no domain and no f, only `bounds.interface`."""
