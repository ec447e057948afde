#!/bin/sh
# A population that leaks through one end: Robin's condition sets the threshold.
henon trace segment --equation "lam*u - u^3" --boundary "right: du + 2*u = 0" --range 0:30 -o robin.h5
