#!/bin/sh
# Bratu's problem: two solutions below the fold, and none above it.
henon trace segment --equation "lam*exp(u)" --range 0:4 -o bratu.h5
