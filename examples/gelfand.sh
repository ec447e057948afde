#!/bin/sh
# The perturbed Gelfand problem: an S-curve, whose folds meet in a cusp as eps grows.
henon trace segment --equation "lam*exp(u/(1 + eps*u))" --set eps=0.2 --range 0:6 -o gelfand.h5
henon follow gelfand.h5 --vary eps=0.15:0.3 --point 4.6
