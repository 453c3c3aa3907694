MODULE FridaSite
    ! Unedited if this still fits: 73465ce50cde
    ! Project: Box
    ! The right arm's work objects and site routines. Once you have edited this module, no export replaces it.
    ! Nothing in it depends on the plan.

    ! Each user frame lies at its station's working point, with z up. After teaching, read them in and export again.
    ! Boards
    PERS wobjdata wobjFrida_boards_R:=[FALSE,TRUE,"",[[330,-300,0],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
    ! Camera
    PERS wobjdata wobjFrida_camera_R:=[FALSE,TRUE,"",[[330,-300,150],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
    ! Jig
    PERS wobjdata wobjFrida_jig_R:=[FALSE,TRUE,"",[[320,0,0],[0.9914449,0,0,0.1305262]],[[0,0,0],[1,0,0,0]]];
    ! Out
    PERS wobjdata wobjFrida_out_R:=[FALSE,TRUE,"",[[470,0,0],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];

    ! Starting values: try them with your parts. A failed grip or photograph is tried so often again before the stop.
    CONST num FRIDA_RETRIES:=1;
    ! In seconds.
    CONST num FRIDA_GRIP_DWELL:=0.1;
    CONST num FRIDA_VACUUM_DWELL:=0.3;
    CONST num FRIDA_BLOW_OFF:=0.1;
    ! In the hand's own units: fingers that close further are empty, and so is a cup whose pressure changes by less.
    CONST num FRIDA_LEAST_WIDTH:=0.5;
    CONST num FRIDA_LEAST_VACUUM:=20;
    VAR num nFridaAmbient{2};

    ! A virtual controller calls none of these four.
    PROC FridaInit()
        g_Init\Calibrate;
        FridaRelease FRIDA_GRIPPER;
        FridaRelease FRIDA_CUP1;
        FridaRelease FRIDA_CUP2;
    ENDPROC

    PROC FridaHold(num holder)
        IF holder=FRIDA_GRIPPER THEN
            g_GripIn;
            WaitTime FRIDA_GRIP_DWELL;
        ELSEIF holder=FRIDA_CUP1 THEN
            nFridaAmbient{1}:=g_GetPressure1();
            g_VacuumOn1;
            WaitTime FRIDA_VACUUM_DWELL;
        ELSEIF holder=FRIDA_CUP2 THEN
            nFridaAmbient{2}:=g_GetPressure2();
            g_VacuumOn2;
            WaitTime FRIDA_VACUUM_DWELL;
        ENDIF
    ENDPROC

    PROC FridaRelease(num holder)
        IF holder=FRIDA_GRIPPER THEN
            g_GripOut;
            WaitTime FRIDA_GRIP_DWELL;
        ELSEIF holder=FRIDA_CUP1 THEN
            g_VacuumOff1;
            g_BlowOn1;
            WaitTime FRIDA_BLOW_OFF;
            g_BlowOff1;
        ELSEIF holder=FRIDA_CUP2 THEN
            g_VacuumOff2;
            g_BlowOn2;
            WaitTime FRIDA_BLOW_OFF;
            g_BlowOff2;
        ENDIF
    ENDPROC

    ! Asked after each pick, and before each placing.
    FUNC bool FridaHolds(num holder)
        IF holder=FRIDA_CUP1 THEN
            RETURN Abs(g_GetPressure1()-nFridaAmbient{1})>=FRIDA_LEAST_VACUUM;
        ELSEIF holder=FRIDA_CUP2 THEN
            RETURN Abs(g_GetPressure2()-nFridaAmbient{2})>=FRIDA_LEAST_VACUUM;
        ENDIF
        RETURN g_GetPos()>=FRIDA_LEAST_WIDTH;
    ENDFUNC

    ! Photograph with Camera
    PROC Photo_Camera(num seconds)
        ! Put the real camera calls in place of this wait. Give FridaSeen the part's x, y and turn, if there is a part.
        WaitTime seconds;
        FridaSeen 0,0,0;
    ENDPROC

    ! Press Base
    PROC Do_PressBase(num seconds)
        ! Put the real step in place of this wait. It must not move the arm: no such move has been checked.
        WaitTime seconds;
    ENDPROC
ENDMODULE
