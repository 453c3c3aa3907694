MODULE FridaCycle
    ! Project: Box
    ! The right arm's sequence, planned for a period of 9.12 s. Each export replaces this module.
    ! A step names its row of stpFrida in FridaPaths, and a move then its speed in mm/s.
    ! FridaAwait holds this arm for as long as its text is true. The times are the plan's, and nothing depends on them.

    ! Both tasks share these. The number is read at the start. Set the other to TRUE to stop at the end of a cycle.
    PERS dnum nFridaProducts:=1;
    PERS bool bFridaLastCycle:=FALSE;

    PROC main()
        FridaRequireFrame wobjFrida_boards_R,[[330,-300,0],[1,0,0,0]],"Boards";
        FridaRequireFrame wobjFrida_camera_R,[[330,-300,150],[1,0,0,0]],"Camera";
        FridaRequireFrame wobjFrida_jig_R,[[320,0,0],[0.9914449,0,0,0.1305262]],"Jig";
        FridaRequireFrame wobjFrida_out_R,[[470,0,0],[1,0,0,0]],"Out";
        FridaStart "9dd16eb07653",-1;
        IF FridaGoesOn() THEN
            FridaAwait 0,"left has yet to clear the way from this arm's home";
            FridaEnter 2,0,FALSE;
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

        ! 6.2 s: Pick Board at Boards
        FridaDescend 1,300,FRIDA_CUP1,pAt_Boards_Cup1,wobjFrida_boards_R,FALSE;
        FridaArrive 2,"out","boards";
        FridaPick FRIDA_CUP1,0.01,0.5,"Pick Board at Boards";
        FridaLeave 2,"board.pick";
        FridaRetreat 3,300;

        ! 7.6 s: Photograph Board at Camera
        FridaTravel 4,584.4; ! to jAbove_Camera_Cup1
        FridaArrive 5,"boards","camera";
        WHILE FridaNeedsPhoto(FRIDA_CUP1,pAt_Camera_Cup1,3.6,1.6,"Photograph Board at Camera") DO
            Photo_Camera 0.5;
        ENDWHILE
        FridaLeave 5,"photo";

        ! 9.8 s: Place Board at Jig
        FridaTravel 6,541.6; ! to jFridaVia1
        FridaAwait 151,"left is moving from Jig to Left side";
        FridaTravel 7,700.9; ! to jAbove_Jig_Cup1
        FridaDescend 8,300,FRIDA_CUP1,pAt_Jig_Cup1,wobjFrida_jig_R,TRUE;
        FridaArrive 9,"camera","jig";
        FridaPlace FRIDA_CUP1,0.5,"Place Board at Jig";
        FridaLeave 9,"board.place";
        FridaRetreat 10,300;

        ! 11.5 s: Pick Box at Jig
        FridaAwait 160,"left is moving from Jig to Left side";
        FridaTravel 11,661.2; ! to jAbove_Jig_Gripper
        FridaDescend 12,300,FRIDA_GRIPPER,pAt_Jig_Gripper,wobjFrida_jig_R,FALSE;
        FridaArrive 13,"jig","jig";
        FridaPick FRIDA_GRIPPER,0.02,0.5,"Pick Box at Jig";
        FridaLeave 13,"box.pick";
        FridaRetreat 14,300;

        ! 13.1 s: Place Box at Out
        FridaTravel 15,607.4; ! to jAbove_Out_Gripper
        FridaDescend 16,300,FRIDA_GRIPPER,pAt_Out_Gripper,wobjFrida_out_R,TRUE;
        FridaArrive 17,"jig","out";
        FridaPlace FRIDA_GRIPPER,0.5,"Place Box at Out";
        FridaLeave 17,"box.place";
        FridaRetreat 18,300;
    ENDPROC

    ! From the last station of one product to the first of the next.
    PROC FridaTurnRound()
        FridaRequireStart;

        ! 6.2 s: Pick Board at Boards
        FridaTravel 19,441.1; ! to jFridaVia3
        FridaSetOff 20,654.5;
        FridaPassing 0.508,191;
        FridaPullUp 20,654.5; ! at jAbove_Boards_Cup1
    ENDPROC
ENDMODULE
