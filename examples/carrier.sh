#!/bin/sh
# Carrier's problem: solutions multiply as eps falls.
henon trace "[-1,1]" --equation "(2*(1 - x^2)*u + u^2 - 1)/eps^2" --range 0.25:0.7 --search 0.26 -o carrier.h5
