C     THE RAW CALLS WITHOUT THE MODULE: D[1] = -1/2 ON A TORUS.
      PROGRAM PLAIN
      IMPLICIT NONE
      INCLUDE 'zetatrap.inc'
      INTEGER NU, NV, N, LW, IU, IV, IER
      PARAMETER (NU = 64, NV = 32, N = NU*NV, LW = 37*N)
      DOUBLE PRECISION XYZ(3,NU,NV), W(LW), DENS(NU,NV), POT(NU,NV)
      DOUBLE PRECISION U, V
      CHARACTER(200) TEXT
      SAVE XYZ, W, DENS, POT

      DO 20 IV = 1, NV
        DO 10 IU = 1, NU
          U = 8*ATAN(1D0)*(IU - 1)/NU
          V = 8*ATAN(1D0)*(IV - 1)/NV
          XYZ(1,IU,IV) = (2 + COS(V))*COS(U)
          XYZ(2,IU,IV) = (2 + COS(V))*SIN(U)
          XYZ(3,IU,IV) = SIN(V)
          DENS(IU,IV) = 1
   10   CONTINUE
   20 CONTINUE

C     [begin]
      CALL ZT_WEIGHTS_REFINED(ZT_KERNEL_DLP, NU, NV, XYZ, 9,
     &    (0D0, 0D0), 1D-7, W, LW, IER)
      CALL ZT_LAST_WARNING(TEXT)
      IF (TEXT .NE. ' ') PRINT *, TEXT
      IF (IER .EQ. ZT_OK) CALL ZT_APPLY_DIRECT(ZT_KERNEL_DLP, NU, NV,
     &    XYZ, 9, (0D0, 0D0), W, LW, DENS, POT, IER)
      IF (IER .NE. ZT_OK) THEN
        CALL ZT_LAST_ERROR(TEXT)
        PRINT *, TEXT
        STOP 1
      END IF
C     [end]
      PRINT *, 'D[1] =', POT(1,1)
      IF (.NOT. ABS(POT(1,1) + 0.5D0) .LT. 1D-7) STOP 1
      END
