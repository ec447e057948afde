#!/bin/sh
# Troesch's problem: a boundary layer that steepens with mu.
henon trace segment --equation "-mu*sinh(mu*u)" --boundary "right: u = 1" --range 0:5 -o troesch.h5
