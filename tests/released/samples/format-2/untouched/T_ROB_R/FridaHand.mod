MODULE FridaHand
    ! What the right hand holds, with its checks. The hand calls are in FridaSite. Each export replaces this module.

    CONST num FRIDA_GRIPPER:=1;
    CONST num FRIDA_CUP1:=2;
    CONST num FRIDA_CUP2:=3;

    ! By holder: the mass of its part, and how the camera has found that part to sit.
    TASK PERS num nFridaMass{3}:=[0,0,0];
    VAR pose poseFridaHeld{3}:=[[[0,0,0],[1,0,0,0]],[[0,0,0],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
    TASK PERS loaddata loadFrida:=[0.001,[0,0,0.001],[1,0,0,0],0,0,0];
    VAR num nFridaHolder:=1;
    VAR num nFridaPhotos:=0;
    VAR bool bFridaFound:=FALSE;
    VAR pos posFridaSeen;
    VAR num nFridaSeenTurn;

    ! Makes a tool the one in use, with the load of all parts in the hand. Each is taken to lie 5 mm beyond its holder.
    PROC FridaUse(num holder)
        VAR num total;
        VAR pos moment;
        nFridaHolder:=holder;
        IF holder=FRIDA_GRIPPER THEN
            tFridaInUse:=tFridaGripperR;
        ELSEIF holder=FRIDA_CUP1 THEN
            tFridaInUse:=tFridaCup1R;
        ELSEIF holder=FRIDA_CUP2 THEN
            tFridaInUse:=tFridaCup2R;
        ENDIF
        total:=nFridaMass{1}+nFridaMass{2}+nFridaMass{3};
        IF total>0 THEN
            moment:=nFridaMass{1}*PoseVect(tFridaGripperR.tframe,[0,0,5]);
            moment:=moment+nFridaMass{2}*PoseVect(tFridaCup1R.tframe,[0,0,5]);
            moment:=moment+nFridaMass{3}*PoseVect(tFridaCup2R.tframe,[0,0,5]);
            loadFrida.mass:=total;
            loadFrida.cog:=PoseVect(PoseInv(tFridaInUse.tframe),moment*(1/total));
            GripLoad loadFrida;
        ELSE
            GripLoad load0;
        ENDIF
    ENDPROC

    ! A virtual controller has no hand, and takes the planned time instead.
    PROC FridaPick(num holder,num mass,num seconds,string title)
        VAR num retries:=0;
        VAR num number;
        FridaRequireStart;
        number:=FridaNextStep();
        nFridaMass{holder}:=mass;
        poseFridaHeld{holder}:=[[0,0,0],[1,0,0,0]];
        IF RobOS() THEN
            FridaHold holder;
            WHILE NOT FridaHolds(holder) DO
                bFridaIsTimed:=FALSE;
                FridaRelease holder;
                nFridaMass{holder}:=0;
                FridaUse holder;
                FridaBegin number;
                FridaStraightTo stpFrida{number}.joints,nFridaDownSpeed;
                retries:=retries+1;
                IF retries>FRIDA_RETRIES THEN
                    FridaHalt "The right hand has found no part",title,"Put a part there and start, or run FridaGoHome in both tasks.";
                    retries:=0;
                ENDIF
                FridaBegin number;
                FridaLine pFridaDown,stpFrida{number}.low,nFridaDownSpeed;
                nFridaMass{holder}:=mass;
                FridaHold holder;
            ENDWHILE
        ELSE
            WaitTime seconds;
        ENDIF
        FridaUse holder;
    ENDPROC

    PROC FridaPlace(num holder,num seconds,string title)
        FridaRequireStart;
        IF RobOS() THEN
            WHILE NOT FridaHolds(holder) DO
                bFridaIsTimed:=FALSE;
                FridaHalt "The right hand has lost its part",title,"Find it. Put it back and start, or run FridaGoHome in both tasks.";
            ENDWHILE
            FridaRelease holder;
        ELSE
            WaitTime seconds;
        ENDIF
        nFridaMass{holder}:=0;
        FridaUse holder;
    ENDPROC

    PROC FridaEmptyHand()
        VAR num answer;
        IF RobOS() AND nFridaMass{1}+nFridaMass{2}+nFridaMass{3}>0 THEN
            TPReadFK answer,"The right hand will let go. Take hold of what is in it.",stEmpty,stEmpty,stEmpty,stEmpty,"Let go";
            FOR holder FROM 1 TO 3 DO
                IF nFridaMass{holder}>0 THEN
                    FridaRelease holder;
                ENDIF
            ENDFOR
        ENDIF
        nFridaMass:=[0,0,0];
    ENDPROC

    ! For a camera's routine: how far the part lies from where it should, in mm and degrees in the camera's work object.
    PROC FridaSeen(num x,num y,num turn)
        bFridaFound:=TRUE;
        posFridaSeen:=[x,y,0];
        nFridaSeenTurn:=turn;
    ENDPROC

    ! Until a photograph shows the part within the limits that the clearance covers. Shift and turn share them.
    FUNC bool FridaNeedsPhoto(num holder,robtarget target,num mostShift,num mostTurn,string title)
        VAR pose atCamera;
        VAR pose seen;
        VAR num offset;
        IF nFridaPhotos>0 AND bFridaFound THEN
            offset:=Distance(posFridaSeen,[0,0,0]);
            IF offset/(mostShift+0.001)+Abs(nFridaSeenTurn)/(mostTurn+0.001)<=1 THEN
                atCamera:=[target.trans,target.rot];
                seen:=[posFridaSeen,OrientZYX(nFridaSeenTurn,0,0)];
                poseFridaHeld{holder}:=PoseMult(PoseInv(atCamera),PoseMult(seen,atCamera));
                nFridaPhotos:=0;
                RETURN FALSE;
            ENDIF
        ENDIF
        IF nFridaPhotos>0 THEN
            bFridaIsTimed:=FALSE;
        ENDIF
        IF nFridaPhotos>FRIDA_RETRIES THEN
            IF bFridaFound THEN
                FridaHalt "The part in the right hand sits too far off",title,"The limit is "+NumToStr(mostShift,2)+" mm or "+NumToStr(mostTurn,2)+" deg. Seat it anew and start.";
            ELSE
                FridaHalt "No part is seen in the right hand",title,"Put it back and start, or run FridaGoHome in both tasks.";
            ENDIF
            nFridaPhotos:=0;
        ENDIF
        nFridaPhotos:=nFridaPhotos+1;
        bFridaFound:=FALSE;
        RETURN TRUE;
    ENDFUNC
ENDMODULE
