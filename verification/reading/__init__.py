"""From the bytes of a certificate file to the printed theorem."""
