MODULE FridaSync
    ! Starts, orders and ends both arms' work, whatever time each move takes. Each export replaces this module.
    ! An arm's count is ten for each step that it has made, and one for each point that it has passed since.
    ! Load both arms' modules from the same export: the start checks it.

    PERS tasks lstFridaArms{2}:=[["T_ROB_L"],["T_ROB_R"]];
    ! These are dnum, as a num stops counting exactly at about eight million.
    PERS dnum nFridaStepL:=0;
    PERS dnum nFridaStepR:=0;
    PERS string sFridaPlanL:="";
    PERS string sFridaPlanR:="";

    CONST string FRIDA_PLAN:="9dd16eb07653";
    CONST dnum FRIDA_OWN_STEPS:=160;
    CONST dnum FRIDA_OTHER_STEPS:=200;
    CONST dnum FRIDA_DONE:=1E15;
    CONST num FRIDA_START_TIMEOUT:=60;
    CONST num FRIDA_TIMEOUT:=92;
    CONST num FRIDA_SETTLE:=0.1;

    VAR dnum nFridaMade:=0;
    VAR syncident idFridaAtHome;
    VAR syncident idFridaReset;
    VAR syncident idFridaStopped;
    VAR syncident idFridaReady;

    ! What the robot was last started for, and what this task was. Moving the program pointer resets the VAR.
    PERS string sFridaRobotMode:="";
    VAR string sFridaTaskMode:="";
    PERS bool bFridaGo:=FALSE;
    ! Whether an arm has left a product unfinished.
    PERS bool bFridaOpenL:=FALSE;
    PERS bool bFridaOpenR:=FALSE;
    ! How many products either arm has begun, and how many both will make.
    PERS dnum nFridaBegun:=0;
    PERS dnum nFridaLast:=0;
    ! One is held for a moment, and the other for a move that the arms make one at a time.
    PERS bool bFridaDataLock:=FALSE;
    PERS bool bFridaMoveLock:=FALSE;
    VAR clock clkFrida;
    VAR bool bFridaLogs:=FALSE;
    VAR bool bFridaIsTimed:=FALSE;

    ! A PERS keeps its value from the last run, so the counts are reset between two barriers.
    PROC FridaStart(string cyclePlan,dnum firstCount)
        VAR num answer;
        IF cyclePlan<>FRIDA_PLAN THEN
            FridaRefuse "The modules are of different exports","Load all modules of one export into both tasks.";
        ENDIF
        IF NOT FridaIsHome() THEN
            FridaRefuse "The left arm is not at home","Move the program pointer to FridaGoHome in both tasks, and start both.";
        ENDIF
        FridaSetMotion;
        WaitSyncTask idFridaAtHome,lstFridaArms\TimeOut:=FRIDA_START_TIMEOUT;
        sFridaPlanL:=FRIDA_PLAN;
        nFridaStepL:=firstCount;
        nFridaMade:=0;
        nFridaSpokeL:=1;
        sFridaRobotMode:="run";
        bFridaGo:=FALSE;
        bFridaDataLock:=FALSE;
        bFridaMoveLock:=FALSE;
        bFridaLastCycle:=FALSE;
        nFridaBegun:=0;
        nFridaLast:=nFridaProducts;
        WaitSyncTask idFridaReset,lstFridaArms\TimeOut:=FRIDA_START_TIMEOUT;
        IF sFridaPlanR<>FRIDA_PLAN THEN
            FridaRefuse "The arms have different plans","Load all modules of one export into both tasks.";
        ENDIF
        FridaEmptyHand;
        IF RobOS() THEN
            FridaInit;
        ENDIF
        IF bFridaOpenL OR bFridaOpenR THEN
            TPReadFK answer,"A product was left unfinished. Empty the fixtures.",stEmpty,stEmpty,stEmpty,stEmpty,"Done";
            bFridaOpenL:=FALSE;
            bFridaOpenR:=FALSE;
        ENDIF
        FridaWrite "product,arm","from","to","task","time (s)";
        bFridaGo:=TRUE;
        sFridaTaskMode:="run";
    ERROR
        IF ERRNO=ERR_WAITSYNCTASK THEN
            FridaRefuse "The right arm has not started","Move the program pointer to the entry routine in both tasks, and start both.";
        ENDIF
    ENDPROC

    PROC FridaRequireStart()
        IF sFridaTaskMode="" OR sFridaTaskMode<>sFridaRobotMode THEN
            FridaRefuse "The program was not started properly","Start both tasks from the entry routine, or from FridaGoHome.";
        ENDIF
    ENDPROC

    ! Both arms make each product that one of them has begun.
    FUNC bool FridaGoesOn()
        VAR dnum made;
        made:=0;
        IF bFridaOpenL THEN
            made:=(nFridaStepL+FRIDA_OWN_STEPS-1) DIV FRIDA_OWN_STEPS;
        ENDIF
        WaitTestAndSet bFridaDataLock;
        IF bFridaLastCycle THEN
            nFridaLast:=nFridaBegun;
        ENDIF
        bFridaOpenL:=made<nFridaLast;
        IF bFridaOpenL AND nFridaBegun<=made THEN
            nFridaBegun:=made+1;
        ENDIF
        bFridaDataLock:=FALSE;
        RETURN bFridaOpenL;
    ENDFUNC

    ! It ends in EXIT, or a controller in continuous mode would start again.
    PROC FridaFinish()
        FridaRequireStart;
        IF bFridaOpenL THEN
            FridaRefuse "The left arm has not finished","Move the program pointer to FridaGoHome in both tasks, and start both.";
        ENDIF
        FridaWithdraw FRIDA_SPEED;
        EXIT;
    ENDPROC

    ! The way home from wherever the program stopped. Start it in both tasks.
    PROC FridaGoHome()
        IF NOT FridaIsHome() THEN
            IF sFridaPlanL<>FRIDA_PLAN OR FridaIsAstray() THEN
                FridaRefuse "The left arm is off its checked path","Jog it clear, and then to jFridaHome. Then start FridaGoHome in both tasks.";
            ENDIF
        ENDIF
        FridaSetMotion;
        WaitSyncTask idFridaStopped,lstFridaArms\TimeOut:=FRIDA_START_TIMEOUT;
        sFridaPlanL:=FRIDA_PLAN;
        sFridaRobotMode:="home";
        bFridaMoveLock:=FALSE;
        IF FridaIsHome() THEN
            nFridaStepL:=FRIDA_DONE;
            nFridaSpokeL:=0;
        ENDIF
        WaitSyncTask idFridaReady,lstFridaArms\TimeOut:=FRIDA_START_TIMEOUT;
        IF sFridaPlanR<>FRIDA_PLAN THEN
            FridaRefuse "The arms have different plans","Load all modules of one export into both tasks.";
        ENDIF
        sFridaTaskMode:="home";
        WaitTestAndSet bFridaMoveLock;
        FridaGetUp FRIDA_SLOW_SPEED;
        IF nFridaSpokeL>0 THEN
            FridaGoIn FRIDA_SLOW_SPEED;
        ENDIF
        bFridaMoveLock:=FALSE;
        WaitUntil nFridaSpokeR=0;
        FridaWithdraw FRIDA_SLOW_SPEED;
        TPWrite "The left arm is at home.";
        EXIT;
    ERROR
        IF ERRNO=ERR_WAITSYNCTASK THEN
            FridaRefuse "The right arm has not started","Move the program pointer to FridaGoHome in both tasks, and start both.";
        ENDIF
    ENDPROC

    ! Wait until the other arm is past a step, counted from its start of the product that this arm is on.
    PROC FridaAwait(dnum mark,string reason)
        VAR dnum needed;
        VAR bool late;
        needed:=nFridaMade*FRIDA_OTHER_STEPS+mark;
        WHILE nFridaStepR<needed DO
            late:=FALSE;
            ClkStop clkFrida;
            WaitUntil nFridaStepR>=needed\MaxTime:=FRIDA_TIMEOUT\TimeFlag:=late\PollRate:=0.01;
            IF late THEN
                FridaHalt "The left arm has waited too long",reason,"See to the right arm. On a restart this arm goes on waiting.";
            ENDIF
            ClkStart clkFrida;
        ENDWHILE
    ENDPROC

    PROC FridaReport(dnum mark)
        nFridaStepL:=nFridaMade*FRIDA_OWN_STEPS+mark;
    ENDPROC

    ! A stop from which the program can go on.
    PROC FridaHalt(string heading,string reason,string advice)
        ErrWrite heading,reason\RL2:=advice;
        Stop\AllMoveTasks;
    ENDPROC

    PROC FridaRefuse(string heading,string advice)
        ErrWrite heading,advice;
        EXIT;
    ENDPROC

    ! The clock stands still while the arm waits or settles. What a fault has drawn out is not logged.
    PROC FridaLog(string origin,string station,string action)
        VAR num seconds;
        VAR string owner;
        IF bFridaLogs AND bFridaIsTimed AND origin+action<>"" THEN
            seconds:=ClkRead(clkFrida\HighRes);
            owner:=NumToStr(DnumToNum(nFridaMade+1),0)+",T_ROB_L";
            FridaWrite owner,origin,station,action,NumToStr(seconds,3);
        ENDIF
    ENDPROC

    PROC FridaTime()
        bFridaIsTimed:=TRUE;
        ClkReset clkFrida;
        ClkStart clkFrida;
    ENDPROC

    PROC FridaWrite(string owner,string origin,string station,string action,string seconds)
        VAR iodev sheet;
        IF bFridaLogs THEN
            WaitTestAndSet bFridaDataLock;
            Open "HOME:"\File:="FridaTimes_9dd16eb07653.csv",sheet\Append;
            Write sheet,owner+","\NoNewLine;
            Write sheet,origin+","\NoNewLine;
            Write sheet,station+","\NoNewLine;
            Write sheet,action+","+seconds;
            Close sheet;
            bFridaDataLock:=FALSE;
        ENDIF
    ERROR
        IF ERRNO=ERR_FILEOPEN OR ERRNO=ERR_FILEACC THEN
            ErrWrite\W,"The times cannot be logged","The left arm goes on without its log.";
            Close sheet;
            bFridaLogs:=FALSE;
            bFridaDataLock:=FALSE;
            RETURN;
        ENDIF
    ENDPROC
ENDMODULE
