#!/bin/sh
# Euler's elastica: u is the angle of a pinned rod under the load lam.
henon trace segment --equation "lam*sin(u)" --boundary neumann --range 1:50 -o elastica.h5
