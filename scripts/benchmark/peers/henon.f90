! AUTO-07p's equation file for -u'' = |x - 1/2|^l u^3 on (0, 1), with l = PAR(1).
! The unknowns are v = u exp(-RATE l), v' and x: the scaling keeps the steps few.

subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  implicit none
  integer, intent(in) :: ndim, icp(*), ijac
  double precision, intent(in) :: u(ndim), par(*)
  double precision, intent(out) :: f(ndim)
  double precision, intent(inout) :: dfdu(ndim, ndim), dfdp(ndim, *)
  double precision, parameter :: rate = 0.6d0
  double precision :: r, weight

  r = max(abs(u(3) - 0.5d0), 1d-300)
  weight = (r * exp(2 * rate))**par(1)
  f = [u(2), -weight * u(1)**3, 1d0]
  if (ijac == 0) return
  dfdu = 0
  dfdu(1, 2) = 1
  dfdu(2, 1) = -3 * weight * u(1)**2
  dfdu(2, 3) = f(2) * par(1) / sign(r, u(3) - 0.5d0)
  if (ijac == 1) return
  dfdp(:, 1) = [0d0, f(2) * (log(r) + 2 * rate), 0d0]
end subroutine

subroutine stpnt(ndim, u, par, t)
  implicit none
  integer, intent(in) :: ndim
  double precision, intent(inout) :: u(ndim), par(*)
  double precision, intent(in) :: t
  double precision, parameter :: pi = acos(-1d0)

  ! The first two Fourier terms of the solution at l = 0.
  par(1) = 0
  u = [3.542d0 * sin(pi * t) - 0.16d0 * sin(3 * pi * t), &
       pi * (3.542d0 * cos(pi * t) - 0.48d0 * cos(3 * pi * t)), t]
end subroutine

subroutine bcnd(ndim, par, icp, nbc, u0, u1, fb, ijac, dbc)
  implicit none
  integer, intent(in) :: ndim, icp(*), nbc, ijac
  double precision, intent(in) :: par(*), u0(ndim), u1(ndim)
  double precision, intent(out) :: fb(nbc)
  double precision, intent(inout) :: dbc(nbc, *)

  fb = [u0(1), u1(1), u0(3)]
  if (ijac == 0) return
  dbc(:, 1:2 * ndim + 1) = 0
  dbc(1, 1) = 1
  dbc(2, ndim + 1) = 1
  dbc(3, 3) = 1
end subroutine

subroutine icnd
end subroutine

subroutine fopt
end subroutine

subroutine pvls
end subroutine
