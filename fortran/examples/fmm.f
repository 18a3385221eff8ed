C     A fixed-form code built on FMM3D, which checks Green's identity
C     S[du/dn] - D[u] = u/2 for Laplace and Helmholtz. The lines in
C     lower case take it from first order to a tolerance.
      PROGRAM GREEN
      use zetatrap
      USE, INTRINSIC :: ISO_FORTRAN_ENV, ONLY: INT64
      IMPLICIT NONE
      INTEGER, PARAMETER :: NU = 112, NV = 96, N = NU*NV, DP = KIND(1D0)
      REAL(DP), PARAMETER :: PI = 4*ATAN(1D0), EPS = 1D-9
      REAL(DP), SAVE :: XYZ(3,NU,NV), RN(3,NU,NV), AREA(NU,NV)
      REAL(DP), SAVE :: DIP(3,NU,NV), SL(NU,NV), DL(NU,NV), RD(NU,NV)
      COMPLEX(DP), SAVE :: U(NU,NV), DUDN(NU,NV), ZDIP(3,NU,NV)
      COMPLEX(DP), SAVE :: ZPOT(NU,NV), ZS(NU,NV), ZD(NU,NV)
      real(dp), parameter :: tol = 1d-5
      real(dp), allocatable :: ws(:,:,:), wd(:,:,:)
      complex(dp), allocatable :: zws(:,:,:), zwd(:,:,:)
      REAL(DP) :: S, T, F, SCALE, TWO(3,2), POT(2)
      COMPLEX(DP) :: ZK
C     FMM3D HAS 64-BIT INTEGERS FROM VERSION 2.0 ON.
      INTEGER(INT64) :: NS, IER
      INTEGER :: I, J
      EXTERNAL LFMM3D_S_C_P, LFMM3D_S_D_P, HFMM3D_S_CD_P

      DO J = 1, NV
        DO I = 1, NU
          S = 2*PI*(I - 1)/NU
          T = 2*PI*(J - 1)/NV
          F = (1 + 0.2D0*COS(T + 5*S))/2
          XYZ(:,I,J) = [(1 + F*COS(T))*COS(S), (1 + F*COS(T))*SIN(S),
     &                  F*SIN(T)]
        END DO
      END DO
      call check(zetatrap_quadrature(xyz, rn, area))

C     [begin]
c     FMM3D sums 1/r or 1/(4 pi r). Two charges a unit apart tell which.
      two = reshape([0, 0, 0, 1, 0, 0], [3, 2])
      call lfmm3d_s_c_p(eps, 2_int64, two, [1d0, 1d0], pot, ier)
      scale = 1/(4*pi*pot(1))

      NS = N
      CALL FIELD((0D0, 0D0))
      CALL LFMM3D_S_C_P(EPS, NS, XYZ, SCALE*AREA*REAL(DUDN), SL, IER)
c     check also prints the warning, which tells of a missed tolerance.
      call check(zetatrap_weights_refined(zt_kernel_slp, xyz, 9, tol,
     &                                    ws))
      call check(zetatrap_apply_corrected(zt_kernel_slp, 9, ws,
     &                                    real(dudn), sl))
C     [end]
      DIP = SCALE*RN*SPREAD(AREA*REAL(U), 1, 3)
      CALL LFMM3D_S_D_P(EPS, NS, XYZ, DIP, DL, IER)
      call check(zetatrap_weights_refined(zt_kernel_dlp, xyz, 9, tol,
     &                                    wd))
      call check(zetatrap_apply_corrected(zt_kernel_dlp, 9, wd,
     &                                    real(u), dl))
      CALL REPORT('LAPLACE, GREEN', ABS(SL - DL - U/2), TOL)
c     The same by direct sums.
      call check(zetatrap_apply_corrected(zt_kernel_slp, 9, ws,
     &                                    real(dudn), rd, xyz))
      call report('LAPLACE, DIRECT S', abs(sl - rd), eps)
      call check(zetatrap_apply_corrected(zt_kernel_dlp, 9, wd,
     &                                    real(u), rd, xyz))
      call report('LAPLACE, DIRECT D', abs(dl - rd), eps)

      ZK = (1.42D0, 1.11D0)
      CALL FIELD(ZK)
      ZDIP = -SCALE*RN*SPREAD(AREA*U, 1, 3)
      CALL HFMM3D_S_CD_P(EPS, ZK, NS, XYZ, SCALE*AREA*DUDN, ZDIP, ZPOT,
     &                   IER)
      call check(zetatrap_weights_refined(zt_kernel_slp, xyz, 9, zk,
     &                                    tol, zws))
      call check(zetatrap_weights_refined(zt_kernel_dlp, xyz, 9, zk,
     &                                    tol, zwd))
      call check(zetatrap_apply_corrected(zt_kernel_slp, 9, zk, zws,
     &                                    dudn, zpot))
      call check(zetatrap_apply_corrected(zt_kernel_dlp, 9, zk, zwd,
     &                                    -u, zpot))
      CALL REPORT('HELMHOLTZ, GREEN', ABS(ZPOT - U/2), TOL)
      call check(zetatrap_apply_corrected(zt_kernel_slp, 9, zk, zws,
     &                                    dudn, zs, xyz))
      call check(zetatrap_apply_corrected(zt_kernel_dlp, 9, zk, zwd,
     &                                    u, zd, xyz))
      call report('HELMHOLTZ, DIRECT', abs(zpot - zs + zd), eps)

      CONTAINS
C     THE FIELD OF A SOURCE OUTSIDE, AND ITS NORMAL DERIVATIVE.
      SUBROUTINE FIELD(K)
      COMPLEX(DP), INTENT(IN) :: K
      REAL(DP) :: D(3), R
      DO J = 1, NV
        DO I = 1, NU
          D = XYZ(:,I,J) - [2.5D0, -1.5D0, 1D0]
          R = NORM2(D)
          U(I,J) = EXP((0, 1)*K*R)/R
          DUDN(I,J) = U(I,J)*((0, 1)*K - 1/R)*SUM(D*RN(:,I,J))/R
        END DO
      END DO
      END SUBROUTINE

      SUBROUTINE REPORT(WHAT, ERRORS, LIMIT)
      CHARACTER(LEN=*), INTENT(IN) :: WHAT
      REAL(DP), INTENT(IN) :: ERRORS(:,:), LIMIT
      PRINT '(A, ES9.1)', WHAT, MAXVAL(ERRORS)
      IF (IER .NE. 0 .OR. .NOT. ALL(ERRORS .LT. LIMIT)) ERROR STOP
      END SUBROUTINE

      subroutine check(status)
      integer(kind(zt_ok)), intent(in) :: status
      if (status .ne. zt_ok) then
        print '(a)', zetatrap_last_error()
        error stop
      else if (zetatrap_last_warning() .ne. '') then
        print '(2a)', 'zetatrap warns: ', zetatrap_last_warning()
      end if
      end subroutine
      END PROGRAM
