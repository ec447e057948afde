"""The disc and the ball: Zernike polynomials in r, times harmonics of the angles."""
