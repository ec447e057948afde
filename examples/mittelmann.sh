#!/bin/sh
# Mittelmann's problem: spots leave the constant solution beyond its fold.
henon trace square --equation "10*(lam*exp(u) - u)" --boundary neumann --range 0.1:0.5 -o mittelmann.h5
