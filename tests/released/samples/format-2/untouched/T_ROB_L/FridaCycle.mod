MODULE FridaCycle
    ! Project: Box
    ! The left arm's sequence, planned for a period of 9.12 s. Each export replaces this module.
    ! A step names its row of stpFrida in FridaPaths, and a move then its speed in mm/s.
    ! FridaAwait holds this arm for as long as its text is true. The times are the plan's, and nothing depends on them.

    ! Both tasks share these. The number is read at the start. Set the other to TRUE to stop at the end of a cycle.
    PERS dnum nFridaProducts:=1;
    PERS bool bFridaLastCycle:=FALSE;

    PROC main()
        FridaRequireFrame wobjFrida_bases_L,[[330,300,0],[1,0,0,0]],"Bases";
        FridaRequireFrame wobjFrida_jig_L,[[320,0,0],[0.9914449,0,0,0.1305262]],"Jig";
        FridaStart "9dd16eb07653",-1;
        IF FridaGoesOn() THEN
            FridaEnter 2,0,TRUE;
            FridaProduct;
            WHILE FridaGoesOn() DO
                FridaTurnRound;
                FridaProduct;
            ENDWHILE
        ENDIF
        FridaFinish;
    ENDPROC

    PROC FridaProduct()
        FridaRequireStart;

        ! 0.0 s: Step aside
        FridaArrive 1,"","";
        FridaLeave 1,"";

        ! 0.9 s: Pick Base at Bases
        FridaTravel 2,384.9; ! to jAbove_Bases_Gripper
        FridaDescend 3,300,FRIDA_GRIPPER,pAt_Bases_Gripper,wobjFrida_bases_L,FALSE;
        FridaArrive 4,"","";
        FridaPick FRIDA_GRIPPER,0.01,0.5,"Pick Base at Bases";
        FridaLeave 4,"base.pick";
        FridaRetreat 5,300;

        ! 2.2 s: Step aside
        FridaTravel 6,384.9; ! to jAbove_LeftSide_Gripper
        FridaArrive 7,"","";
        FridaLeave 7,"";

        ! 6.4 s: Place Base at Jig
        FridaAwait -90,"right is moving at Jig";
        FridaTravel 8,348.6; ! to jFridaVia1
        FridaAwait -9,"right is moving from Out to Boards";
        FridaTravel 9,684.6; ! to jAbove_Jig_Gripper
        FridaDescend 10,300,FRIDA_GRIPPER,pAt_Jig_Gripper,wobjFrida_jig_L,TRUE;
        FridaArrive 11,"","";
        FridaPlace FRIDA_GRIPPER,0.5,"Place Base at Jig";
        FridaLeave 11,"base.place";
        FridaRetreat 12,300;

        ! 7.6 s: Press Base at Jig
        FridaDescend 13,300,FRIDA_GRIPPER,pAt_Jig_Gripper,wobjFrida_jig_L,FALSE;
        FridaArrive 14,"jig","jig";
        Do_PressBase 0.5;
        FridaLeave 14,"press";
        FridaRetreat 15,300;
    ENDPROC

    ! From the last station of one product to the first of the next.
    PROC FridaTurnRound()
        FridaRequireStart;

        ! 0.0 s: Step aside
        FridaSetOff 16,739.9;
        FridaPassing 0.761,151;
        FridaPullUp 16,739.9; ! at jAbove_LeftSide_Gripper
    ENDPROC
ENDMODULE
