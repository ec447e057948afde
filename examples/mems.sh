#!/bin/sh
# A membrane under a voltage (MEMS): the fold is the pull-in voltage.
henon trace segment --equation "lam/(1 - u)^2" --range 0.1:2 -o mems.h5
