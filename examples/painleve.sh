#!/bin/sh
# Painlevé's first equation, u'' = u^2 - x at lam = 1, which has two solutions.
henon trace 10 --equation "lam*x - u^2" --boundary "right: u = sqrt(10)" --range 0.5:1.5 --search 1 -o painleve.h5
