#!/bin/sh
# The Allen–Cahn equation in an insulated square: patterns leave u = 0 at the Laplace eigenvalues.
henon trace "pi x pi" --equation "lam*u - u^3" --boundary neumann --range -0.5:5.5 --depth 1 -o allen_cahn.h5
