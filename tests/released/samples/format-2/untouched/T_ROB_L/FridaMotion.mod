MODULE FridaMotion
    ! Every move of the left arm, along the paths in FridaPaths. Each export replaces this module.

    ! The corner of spkFrida inward of which an arm is on its way from or to its home, or 0 while it is on its steps.
    PERS num nFridaSpokeL:=1;
    PERS num nFridaSpokeR:=1;
    TASK PERS tooldata tFridaInUse:=[TRUE,[[0,0,114.2],[1,0,0,0]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];
    TASK PERS wobjdata wobjInUseByFrida:=[FALSE,TRUE,"",[[0,0,0],[1,0,0,0]],[[0,0,0],[1,0,0,0]]];
    CONST speeddata vFrida:=[100,500,5000,1000];
    ! In degrees, of all joints together.
    CONST num FRIDA_ON_PATH:=0.5;
    ! Of the last descent.
    VAR robtarget pFridaDown;
    VAR num nFridaDownSpeed;

    PROC FridaSetMotion()
        IF FRIDA_PATHS_PLAN<>FRIDA_PLAN THEN
            FridaRefuse "The modules are of different exports","Load all modules of one export into both tasks.";
        ENDIF
        ConfL\Off;
        PathAccLim TRUE\AccMax:=FRIDA_ACCELERATION,TRUE\DecelMax:=FRIDA_ACCELERATION;
    ENDPROC

    ! The joint moves lead to where a station was when the plan was checked.
    PROC FridaRequireFrame(wobjdata taught,pose checked,string station)
        VAR pose change;
        VAR num apart;
        change:=PoseMult(PoseInv(checked),PoseMult(taught.uframe,taught.oframe));
        apart:=Distance(PoseVect(change,[100,0,0]),[100,0,0])+Distance(PoseVect(change,[0,100,0]),[0,100,0]);
        IF apart>0.5 OR Distance(change.trans,[0,0,0])>0.25 THEN
            ErrWrite\W,"This station has been taught anew",station;
            FridaRefuse "The plan was not checked for a work object","Save the program, read it in with FRIDA Studio's teach, and export again.";
        ENDIF
    ENDPROC

    ! The steps of a product. The count says which comes next, and a step refuses to run out of its turn.
    PROC FridaBegin(num number)
        FridaRequireStart;
        IF number<>FridaNextStep() OR nFridaStepR<nFridaMade*FRIDA_OTHER_STEPS+stpFrida{number}.need OR FridaIsAstray() THEN
            FridaRefuse "The left arm is out of its sequence","The program pointer or the arm was moved. Start FridaGoHome in both tasks.";
        ENDIF
    ENDPROC

    PROC FridaEnd(num number)
        FridaReport NumToDnum(10*number);
        IF number=FRIDA_STEPS THEN
            nFridaMade:=nFridaMade+1;
        ENDIF
    ENDPROC

    PROC FridaTravel(num number,num rate)
        FridaBegin number;
        FridaJoints stpFrida{number}.joints,rate;
        FridaEnd number;
    ENDPROC

    ! The program goes on during this move, so that the arm can free space without stopping.
    PROC FridaSetOff(num number,num rate)
        FridaBegin number;
        FridaUse FRIDA_GRIPPER;
        MoveAbsJ\Conc,stpFrida{number}.joints,vFrida\V:=rate,fine,tFridaInUse;
    ENDPROC

    ! It goes by the measured joints, and so is never ahead of the arm.
    PROC FridaPassing(num share,dnum mark)
        VAR num last;
        VAR num number;
        FridaRequireStart;
        last:=FridaLastStep();
        number:=FridaNextStep();
        WaitUntil FridaShare(CJointT(),stpFrida{last}.joints,stpFrida{number}.joints)>=share\PollRate:=0.01;
        FridaReport mark;
    ENDPROC

    ! The same target again: this waits for the move, and ends the run of \Conc moves, of which five are allowed.
    PROC FridaPullUp(num number,num rate)
        FridaBegin number;
        MoveAbsJ stpFrida{number}.joints,vFrida\V:=rate,fine,tFridaInUse;
        FridaEnd number;
    ENDPROC

    PROC FridaStand(num number,num seconds)
        FridaBegin number;
        WaitTime seconds;
        FridaEnd number;
    ENDPROC

    PROC FridaDescend(num number,num rate,num holder,robtarget target,wobjdata station,bool places)
        VAR pose goal;
        FridaBegin number;
        FridaUse holder;
        wobjInUseByFrida:=station;
        goal:=[target.trans,target.rot];
        IF places THEN
            goal:=PoseMult(goal,PoseInv(poseFridaHeld{holder}));
        ENDIF
        pFridaDown:=target;
        pFridaDown.trans:=goal.trans;
        pFridaDown.rot:=goal.rot;
        nFridaDownSpeed:=rate;
        FridaLine pFridaDown,stpFrida{number}.low,rate;
        FridaEnd number;
    ENDPROC

    PROC FridaArrive(num number,string origin,string station)
        FridaLog origin,station,"";
        FridaBegin number;
        WaitTime FRIDA_SETTLE;
        FridaTime;
    ENDPROC

    PROC FridaLeave(num number,string action)
        FridaBegin number;
        FridaLog "","",action;
        FridaEnd number;
        FridaTime;
    ENDPROC

    PROC FridaRetreat(num number,num rate)
        FridaBegin number;
        FridaStraightTo stpFrida{number}.joints,rate;
        FridaEnd number;
    ENDPROC

    ! From the home to the first station. An arm that joins its steps earlier follows them there without working.
    PROC FridaEnter(num spoke,dnum mark,bool leads)
        WaitTestAndSet bFridaMoveLock;
        IF leads THEN
            FridaRequireOtherAtHome;
        ENDIF
        FridaGoOut spoke,FRIDA_SPEED;
        nFridaSpokeL:=0;
        nFridaStepL:=mark;
        bFridaMoveLock:=FALSE;
        nFridaMade:=FridaProductsMade();
        WHILE nFridaStepL<0 DO
            FridaPass FRIDA_SPEED;
        ENDWHILE
    ENDPROC

    ! On along the steps in the plan's order, without working, up to a route home that the other arm leaves clear.
    PROC FridaWithdraw(num rate)
        VAR num last;
        IF nFridaSpokeL=1 THEN
            FridaGoIn rate;
        ENDIF
        WHILE nFridaStepL<FRIDA_DONE DO
            nFridaMade:=FridaProductsMade();
            last:=FridaLastStep();
            IF FridaHasExit(last) THEN
                FridaAwait stpFrida{last}.free,"right has yet to clear the way to this arm's home";
                WaitTestAndSet bFridaMoveLock;
                nFridaSpokeL:=stpFrida{last}.spoke;
                FridaGoIn rate;
                bFridaMoveLock:=FALSE;
            ELSE
                FridaPass rate;
            ENDIF
        ENDWHILE
    ENDPROC

    FUNC bool FridaHasExit(num last)
        IF stpFrida{last}.spoke=0 OR (nFridaStepL+FRIDA_OWN_STEPS) MOD 10<>0 THEN
            RETURN FALSE;
        ENDIF
        IF stpFrida{last}.free>=1E14 AND nFridaStepR<FRIDA_DONE THEN
            RETURN FALSE;
        ENDIF
        RETURN FridaIsAt(stpFrida{last}.joints);
    ENDFUNC

    PROC FridaPass(num rate)
        VAR num number;
        number:=FridaNextStep();
        FridaAwait stpFrida{number}.need,"right has yet to make way";
        IF FRIDA_PRODUCT_MASS>0 AND nFridaMass{FRIDA_GRIPPER}>=FRIDA_PRODUCT_MASS AND stpFrida{number}.hasRoom=FALSE THEN
            FridaEmptyHand;
        ENDIF
        WaitTestAndSet bFridaMoveLock;
        FridaBegin number;
        IF NOT FridaIsAt(stpFrida{number}.joints) THEN
            FridaJoints stpFrida{number}.joints,rate;
        ENDIF
        FridaEnd number;
        bFridaMoveLock:=FALSE;
    ENDPROC

    PROC FridaGoOut(num spoke,num rate)
        IF spoke>1 THEN
            FridaGoOut spkFrida{spoke}.inner,rate;
            nFridaSpokeL:=spoke;
            FridaAlongSpoke spoke,rate;
        ENDIF
    ENDPROC

    PROC FridaGoIn(num rate)
        VAR num inner;
        WHILE nFridaSpokeL>1 DO
            inner:=spkFrida{nFridaSpokeL}.inner;
            FridaAlongSpoke inner,rate;
            nFridaSpokeL:=inner;
        ENDWHILE
        nFridaStepL:=FRIDA_DONE;
        nFridaSpokeL:=0;
    ENDPROC

    PROC FridaAlongSpoke(num spoke,num rate)
        IF FridaIsAstray() THEN
            FridaRefuse "The left arm is off its checked path","Jog it clear, and then to jFridaHome.";
        ENDIF
        FridaJoints spkFrida{spoke}.joints,rate;
    ENDPROC

    ! Out of a station, if the arm is in one.
    PROC FridaGetUp(num rate)
        VAR num number;
        FridaRequireStart;
        FridaUse FRIDA_GRIPPER;
        number:=nFridaSpokeL;
        IF number>0 THEN
            IF FridaIsBelow(spkFrida{number}.joints,spkFrida{number}.low,spkFrida{number}.slack,FRIDA_SIDEWAYS) THEN
                FridaStraightTo spkFrida{number}.joints,rate;
            ENDIF
        ELSEIF nFridaStepL<FRIDA_DONE THEN
            number:=FridaNextStep();
            IF stpFrida{number}.slack>0 THEN
                FridaStraightTo stpFrida{number}.joints,rate;
            ENDIF
        ENDIF
    ENDPROC

    PROC FridaJoints(jointtarget target,num rate)
        FridaRequireStart;
        FridaUse FRIDA_GRIPPER;
        MoveAbsJ target,vFrida\V:=rate,fine,tFridaInUse;
    ENDPROC

    PROC FridaStraightTo(jointtarget target,num rate)
        FridaLine CalcRobT(target,tFridaInUse\WObj:=wobjInUseByFrida),target,rate;
    ENDPROC

    ! The elbow ends as in the checked joints, however this controller defines the arm angle.
    PROC FridaLine(robtarget target,jointtarget joints,num rate)
        VAR robtarget goal;
        VAR robtarget here;
        VAR robtarget computed;
        FridaRequireStart;
        here:=CRobT(\Tool:=tFridaInUse\WObj:=wobjInUseByFrida);
        computed:=CalcRobT(CJointT(),tFridaInUse\WObj:=wobjInUseByFrida);
        goal:=CalcRobT(joints,tFridaInUse\WObj:=wobjInUseByFrida);
        goal.extax.eax_a:=goal.extax.eax_a-computed.extax.eax_a+here.extax.eax_a;
        goal.trans:=target.trans;
        goal.rot:=target.rot;
        MoveL goal,vFrida\V:=rate,fine,tFridaInUse\WObj:=wobjInUseByFrida;
    ENDPROC

    ! Where the arm is. The count outlasts a move of the program pointer, and tells the product and the step.
    FUNC dnum FridaProductsMade()
        RETURN (nFridaStepL+FRIDA_OWN_STEPS) DIV FRIDA_OWN_STEPS-1;
    ENDFUNC

    FUNC num FridaNextStep()
        RETURN DnumToNum(((nFridaStepL+FRIDA_OWN_STEPS) MOD FRIDA_OWN_STEPS) DIV 10)+1;
    ENDFUNC

    FUNC num FridaLastStep()
        RETURN (FridaNextStep()+FRIDA_STEPS-2) MOD FRIDA_STEPS+1;
    ENDFUNC

    FUNC bool FridaIsAstray()
        VAR num last;
        VAR num number;
        number:=nFridaSpokeL;
        IF number>0 THEN
            last:=spkFrida{number}.inner;
            IF FridaIsOn(CJointT(),spkFrida{last}.joints,spkFrida{number}.joints,FRIDA_ON_PATH) THEN
                RETURN FALSE;
            ENDIF
            RETURN NOT FridaIsBelow(spkFrida{number}.joints,spkFrida{number}.low,spkFrida{number}.slack,FRIDA_SIDEWAYS);
        ELSEIF nFridaStepL>=FRIDA_DONE THEN
            RETURN TRUE;
        ENDIF
        last:=FridaLastStep();
        number:=FridaNextStep();
        IF stpFrida{number}.slack>0 THEN
            RETURN NOT FridaIsBelow(stpFrida{number}.joints,stpFrida{number}.low,stpFrida{number}.slack,FRIDA_SIDEWAYS);
        ENDIF
        RETURN NOT FridaIsOn(CJointT(),stpFrida{last}.joints,stpFrida{number}.joints,FRIDA_ON_PATH);
    ENDFUNC

    FUNC bool FridaIsBelow(jointtarget above,jointtarget low,num slack,num sideways)
        VAR robtarget top;
        VAR pos here;
        top:=CalcRobT(above,tFridaGripperL\WObj:=wobj0);
        here:=CPos(\Tool:=tFridaGripperL\WObj:=wobj0);
        here.z:=top.trans.z;
        RETURN slack>0 AND Distance(here,top.trans)<=sideways AND FridaIsOn(CJointT(),above,low,slack);
    ENDFUNC

    FUNC bool FridaIsAt(jointtarget target)
        RETURN FridaIsOn(CJointT(),target,target,0.1);
    ENDFUNC

    FUNC bool FridaIsHome()
        RETURN FridaIsOn(CJointT(),jFridaHome,jFridaHome,FRIDA_ON_PATH);
    ENDFUNC

    PROC FridaRequireOtherAtHome()
        IF NOT FridaIsOn(CJointT(\TaskName:="T_ROB_R"),jFridaOtherHome,jFridaOtherHome,FRIDA_ON_PATH) THEN
            FridaRefuse "The right arm is not at home","Move the program pointer to FridaGoHome in both tasks, and start both.";
        ENDIF
    ENDPROC

    ! Within so many degrees, of all seven joints together, of the joint move between two targets.
    FUNC bool FridaIsOn(jointtarget here,jointtarget first,jointtarget last,num degrees)
        VAR num share;
        share:=FridaShare(here,first,last);
        RETURN FridaDot(first,here,here)-2*share*FridaDot(first,here,last)+share*share*FridaDot(first,last,last)<=degrees*degrees;
    ENDFUNC

    FUNC num FridaShare(jointtarget here,jointtarget first,jointtarget last)
        VAR num covered;
        VAR num whole;
        covered:=FridaDot(first,here,last);
        whole:=FridaDot(first,last,last);
        IF covered>=whole THEN
            RETURN 1;
        ELSEIF covered<=0 THEN
            RETURN 0;
        ENDIF
        RETURN covered/whole;
    ENDFUNC

    ! The scalar product of the ways from a to b and from a to c.
    FUNC num FridaDot(jointtarget a,jointtarget b,jointtarget c)
        VAR num total;
        total:=(b.extax.eax_a-a.extax.eax_a)*(c.extax.eax_a-a.extax.eax_a);
        total:=total+(b.robax.rax_1-a.robax.rax_1)*(c.robax.rax_1-a.robax.rax_1);
        total:=total+(b.robax.rax_2-a.robax.rax_2)*(c.robax.rax_2-a.robax.rax_2);
        total:=total+(b.robax.rax_3-a.robax.rax_3)*(c.robax.rax_3-a.robax.rax_3);
        total:=total+(b.robax.rax_4-a.robax.rax_4)*(c.robax.rax_4-a.robax.rax_4);
        total:=total+(b.robax.rax_5-a.robax.rax_5)*(c.robax.rax_5-a.robax.rax_5);
        total:=total+(b.robax.rax_6-a.robax.rax_6)*(c.robax.rax_6-a.robax.rax_6);
        RETURN total;
    ENDFUNC
ENDMODULE
