C     Every subroutine for callers without the module, with integers of
C     the default kind, whatever that is.
      PROGRAM F77
      IMPLICIT NONE
      INCLUDE 'zetatrap.inc'
      INTEGER NU, NV, N, LW, IU, IV, IER, NS, IOFF(2,9), NIN, NOUT
      PARAMETER (NU = 40, NV = 20, N = NU*NV, LW = 9*N)
      DOUBLE PRECISION XYZ(3,NU,NV), RN(3,N), AREA(N), ONES(N), POT(N)
      DOUBLE PRECISION W(2*LW), W2(2*LW), FORM(3), Z(3), PI, U, V
      COMPLEX(KIND(1D0)) NONE, ZK
      PARAMETER (NONE = (0D0, 0D0), ZK = (0D0, 1D0))
      CHARACTER(200) TEXT
      SAVE
      DATA FORM /1D0, 0D0, 1D0/, ONES /N*1D0/

      PI = 4*ATAN(1D0)
      DO IV = 1, NV
        DO IU = 1, NU
          U = 2*PI*(IU - 1)/NU
          V = 2*PI*(IV - 1)/NV
          XYZ(:,IU,IV) = [(2+COS(V))*COS(U), (2+COS(V))*SIN(U), SIN(V)]
        END DO
      END DO

C     All bits are set, so that a result of the wrong width shows.
      IER = -1
      NS = -1
      NOUT = -1
      CALL ZT_SET_THREADS(1, IER)
      CALL GOOD(IER, .TRUE., 'threads')
      CALL ZT_KERNEL_SIZE(ZT_KERNEL_SLP_GRADIENT, NIN, NOUT, IER)
      CALL GOOD(IER, NIN .EQ. 1 .AND. NOUT .EQ. 3, 'kernel size')
      CALL ZT_STENCIL_SIZE(ZT_KERNEL_DLPN, 11, NS, IER)
      CALL GOOD(IER, NS .EQ. 81, 'stencil size')
      CALL ZT_STENCIL(ZT_KERNEL_DLP, 5, NS, IOFF, IER)
      CALL GOOD(IER, NS .EQ. 9 .AND.
     &    ALL(IOFF(1,:) .EQ. [-1, 0, 1, -1, 0, 1, -1, 0, 1]) .AND.
     &    ALL(IOFF(2,:) .EQ. [-1, -1, -1, 0, 0, 0, 1, 1, 1]), 'stencil')
      CALL ZT_QUADRATURE(NU, NV, XYZ, RN, AREA, IER)
      CALL GOOD(IER, ABS(SUM(AREA) - 8*PI**2) .LT. 1D-11, 'areas')

      CALL ZT_EPSTEIN(1D0, 1, FORM, Z, IER)
      CALL GOOD(IER, ABS(Z(1) + 3.900264920002D0) .LT. 1D-11, 'Z')
      CALL ZT_EPSTEIN_COMPLEX(1D0, 1D0, 1, FORM, Z, IER)
      CALL GOOD(IER, ABS(Z(2) + 2.919953251144D0) .LT. 1D-11, 'Im Z')
      CALL ZT_EPSTEIN_DERIVATIVES(1D0, 1, 1, FORM, Z, IER)
      CALL GOOD(IER, ABS(4*Z(1) - 3.900264920002D0) .LT. 1D-11, 'Z_E')

      CALL ZT_WEIGHTS_SLP(NU, NV, XYZ, 5, ZK, W, 2*LW, IER)
      CALL GOOD(IER, .TRUE., 'complex weights')
      CALL ZT_WEIGHTS(ZT_KERNEL_SLP, NU, NV, XYZ, 5, ZK, W2, 2*LW, IER)
      CALL GOOD(IER, ALL(ABS(W - W2) .LE. 0), 'S')
      CALL ZT_WEIGHTS_SLPN(NU, NV, XYZ, 5, ZK, W, 2*LW, IER)
      CALL ZT_WEIGHTS(ZT_KERNEL_SLPN, NU, NV, XYZ, 5, ZK, W2, 2*LW, IER)
      CALL GOOD(IER, ALL(ABS(W - W2) .LE. 0), 'the adjoint of D')
      CALL ZT_WEIGHTS_DLP(NU, NV, XYZ, 5, NONE, W, LW, IER)
      CALL ZT_APPLY_DIRECT(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE, W, LW,
     &    ONES, POT, IER)
      CALL GOOD(IER, ALL(ABS(POT + 0.5D0) .LT. 1D-3), 'D[1]')
      POT = 7
      CALL ZT_APPLY_CORRECTED(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE, W,
     &    LW, ONES, POT, POT, IER)
      CALL GOOD(IER, ABS(POT(1) - 7 - SUM(W(:9))) .LT. 1D-14, 'FMM')
      TEXT = 'stale'
      CALL ZT_LAST_WARNING(TEXT)
      CALL GOOD(IER, TEXT .EQ. ' ', 'no warning')

C     Refined weights: D[1], and then complex ones with a warning.
      CALL ZT_WEIGHTS_REFINED(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE,
     &    1D-5, W2, LW, IER)
      CALL GOOD(IER, ANY(ABS(W2(:LW) - W(:LW)) .GT. 0), 'refined')
      CALL ZT_APPLY_DIRECT(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE, W2, LW,
     &    ONES, POT, IER)
      CALL GOOD(IER, ALL(ABS(POT + 0.5D0) .LT. 1D-5), 'refined D[1]')
      CALL ZT_WEIGHTS_REFINED(ZT_KERNEL_SLP, NU, NV, XYZ, 5, ZK,
     &    1D-10, W2, 2*LW, IER)
      CALL ZT_LAST_WARNING(TEXT)
      CALL GOOD(IER, INDEX(TEXT, 'likely error') .GT. 0, 'a warning')
      CALL ZT_WEIGHTS_REFINED(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE,
     &    1D-1, W2, LW, IER)
      CALL BAD(IER, ZT_ERROR_INVALID_ARGUMENT, 'tolerance')
      CALL ZT_WEIGHTS_REFINED(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE,
     &    1D-5, W2, 2*LW, IER)
      CALL BAD(IER, ZT_ERROR_BUFFER_SIZE, 'too long')

C     A placeholder for the punctured sum.
      CALL ZT_APPLY_CORRECTED(ZT_KERNEL_DLP, NU, NV, XYZ, 5, NONE, W,
     &    LW, ONES, [0D0], POT, IER)
      CALL BAD(IER, ZT_ERROR_INVALID_ARGUMENT, 'zt_apply_direct')
C     A length in complex numbers, and complex room for Laplace.
      CALL ZT_WEIGHTS_DLP(NU, NV, XYZ, 5, ZK, W, LW, IER)
      CALL BAD(IER, ZT_ERROR_BUFFER_SIZE, '14400')
      CALL ZT_WEIGHTS_DLP(NU, NV, XYZ, 5, NONE, W, 2*LW, IER)
      CALL BAD(IER, ZT_ERROR_BUFFER_SIZE, 'too long')
C     With 8-byte integers, the low half of this order is 5.
      CALL ZT_STENCIL_SIZE(ZT_KERNEL_DLP, 5 - HUGE(0) - 1, NS, IER)
      CALL BAD(IER, ZT_ERROR_INVALID_ARGUMENT, 'order')

      CALL CURLS(NU, NV, XYZ, RN)
      END

C     The field E = (0, 0, exp(i k x)) and H = curl E satisfy
C     curl S[n x H] + curl curl S[n x E] = -H/2.
      SUBROUTINE CURLS(NU, NV, XYZ, RN)
      IMPLICIT NONE
      INCLUDE 'zetatrap.inc'
      INTEGER NU, NV, I, K, LW, IER, KERNEL(2)
      DOUBLE PRECISION XYZ(3,NU*NV), RN(3,NU*NV)
      DOUBLE PRECISION, ALLOCATABLE :: W(:), CUR(:,:,:), OUT(:,:,:)
      COMPLEX(KIND(1D0)) ZK, IK, EZ, HY(NU*NV), TOTAL(3)
      PARAMETER (ZK = (0.5D0, 0.1D0), IK = (0D0, 1D0)*ZK)
      DATA KERNEL /ZT_KERNEL_BIOT_SAVART, ZT_KERNEL_CURL_CURL/
      LW = 2*9*21*NU*NV
      ALLOCATE (W(LW), CUR(6,NU*NV,2), OUT(6,NU*NV,2))
      DO I = 1, NU*NV
        EZ = EXP(IK*XYZ(1,I))
        HY(I) = -IK*EZ
        CUR(:,I,1) = TRANSFER(HY(I)*[-RN(3,I), 0D0, RN(1,I)], W)
        CUR(:,I,2) = TRANSFER(EZ*[RN(2,I), -RN(1,I), 0D0], W)
      END DO
      DO K = 1, 2
        CALL ZT_WEIGHTS(KERNEL(K), NU, NV, XYZ, 5, ZK, W, LW, IER)
        CALL GOOD(IER, .TRUE., 'the weights of a curl')
        CALL ZT_APPLY_DIRECT(KERNEL(K), NU, NV, XYZ, 5, ZK, W, LW,
     &      CUR(:,:,K), OUT(:,:,K), IER)
        CALL GOOD(IER, .TRUE., 'a curl')
      END DO
      DO I = 1, NU*NV
        TOTAL = TRANSFER(OUT(:,I,1) + OUT(:,I,2), TOTAL)
        TOTAL(2) = TOTAL(2) + HY(I)/2
        CALL GOOD(0, ALL(ABS(TOTAL) .LT. 2D-3), 'Stratton and Chu')
      END DO
      END

      SUBROUTINE GOOD(IER, HOLDS, WHAT)
      IMPLICIT NONE
      INTEGER IER
      LOGICAL HOLDS
      CHARACTER(*) WHAT
      IF (IER .EQ. 0 .AND. HOLDS) RETURN
      PRINT *, 'failed: ', WHAT, ', with the status ', IER
      STOP 1
      END

      SUBROUTINE BAD(IER, WANTED, WORDS)
      IMPLICIT NONE
      INTEGER IER, WANTED
      CHARACTER(*) WORDS
      CHARACTER(200) TEXT
      CALL ZT_LAST_ERROR(TEXT)
      CALL GOOD(IER - WANTED, INDEX(TEXT, WORDS) .GT. 0, TEXT)
      END
