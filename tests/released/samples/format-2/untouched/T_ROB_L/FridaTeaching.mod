MODULE FridaTeaching
    ! To teach a station, put both arms at home and start its routine in this task alone, in manual mode.
    ! Each export replaces this module.

    CONST num FRIDA_TEACH_SPEED:=20;

    ! Bases
    PROC FridaTeach_Bases()
        FridaTeachStation 3,FRIDA_GRIPPER,wobjFrida_bases_L,"Bases";
    ENDPROC

    ! Jig
    PROC FridaTeach_Jig()
        FridaTeachStation 4,FRIDA_GRIPPER,wobjFrida_jig_L,"Jig";
    ENDPROC

    ! Out, which this plan does not use
    PROC FridaTeach_Out()
        FridaTeachStation 6,FRIDA_GRIPPER,wobjFrida_out_L,"Out";
    ENDPROC

    PROC FridaTeachStation(num spoke,num holder,PERS wobjdata station,string title)
        VAR num answer;
        VAR pos here;
        VAR pose stored;
        VAR robtarget raised;
        VAR robtarget top;
        IF NOT FridaIsHome() THEN
            FridaRefuse "The left arm is not at home","Move the program pointer to FridaGoHome in both tasks, and start both.";
        ENDIF
        FridaRequireOtherAtHome;
        FridaSetMotion;
        FridaEmptyHand;
        ! This ends whatever the other task was started for. If it has just set off, that shows after the wait.
        sFridaRobotMode:="teach L";
        sFridaTaskMode:="teach L";
        sFridaPlanL:=FRIDA_PLAN;
        nFridaSpokeL:=1;
        WaitTime 1;
        FridaRequireOtherAtHome;
        FridaGoOut spoke,FRIDA_SLOW_SPEED;
        FridaUse holder;
        TPWrite title;
        IF FridaIsBelow(spkFrida{spoke}.joints,spkFrida{spoke}.low,spkFrida{spoke}.slack,1) THEN
            TPReadFK answer,"Go down slowly, to where the project has this station?",stEmpty,stEmpty,stEmpty,"No","Yes";
            IF answer=5 THEN
                FridaStraightTo spkFrida{spoke}.low,FRIDA_TEACH_SPEED;
            ENDIF
        ENDIF
        TPWrite "Jog the tool to the working point, without turning it.";
        TPWrite "Then start again from there, and do not return to the path.";
        Stop;
        FridaUse holder;
        here:=CPos(\Tool:=tFridaInUse\WObj:=wobj0);
        stored:=PoseMult(station.uframe,station.oframe);
        TPReadFK answer,"Store this point? It is "+NumToStr(Distance(here,stored.trans),1)+" mm from the stored one.",stEmpty,stEmpty,stEmpty,"No","Yes";
        IF answer=5 THEN
            station.uframe:=[here,stored.rot];
            station.oframe:=[[0,0,0],[1,0,0,0]];
        ENDIF
        IF NOT FridaIsBelow(spkFrida{spoke}.joints,spkFrida{spoke}.low,spkFrida{spoke}.slack+20,30) THEN
            FridaRefuse "The left arm is too far from its path","Jog it clear, and then to jFridaHome.";
        ENDIF
        FridaRequireOtherAtHome;
        wobjInUseByFrida:=wobj0;
        raised:=CRobT(\Tool:=tFridaInUse\WObj:=wobj0);
        top:=CalcRobT(spkFrida{spoke}.joints,tFridaInUse\WObj:=wobj0);
        raised.trans.z:=top.trans.z;
        FridaLine raised,spkFrida{spoke}.joints,FRIDA_TEACH_SPEED;
        FridaJoints spkFrida{spoke}.joints,FRIDA_TEACH_SPEED;
        FridaGoIn FRIDA_SLOW_SPEED;
        EXIT;
    ENDPROC
ENDMODULE
