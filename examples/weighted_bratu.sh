#!/bin/sh
# Bratu's problem with the weight x^2: the upper branch loses its mirror symmetry.
henon trace "[-1,1]" --equation "lam*x^2*exp(u)" --range 0:6 -o weighted_bratu.h5
