MODULE FridaPaths
    ! Project: Box
    ! The left arm's motion as it was checked. All of it is computed, and each export replaces this module.
    ! Change nothing here: change the project, or teach the work objects in FridaSite.

    ! A step: its end, and where the arm works below that; how far a descent strays, in degrees, or 0 for none;
    ! whether it has room for the product; the other arm's count that it needs;
    ! the way home from its end, or 0; and the other arm's count that this way needs.
    RECORD FridaStepData
        jointtarget joints;
        jointtarget low;
        num slack;
        bool hasRoom;
        dnum need;
        num spoke;
        dnum free;
    ENDRECORD

    ! A corner of a route from the home, likewise, and the next corner toward the home.
    RECORD FridaSpokeData
        jointtarget joints;
        jointtarget low;
        num slack;
        num inner;
    ENDRECORD

    CONST string FRIDA_PATHS_PLAN:="9dd16eb07653";
    CONST num FRIDA_SPEED:=800;
    CONST num FRIDA_SLOW_SPEED:=100;
    CONST num FRIDA_ACCELERATION:=3;
    CONST num FRIDA_SIDEWAYS:=5;
    ! From this mass on, what the fingers hold may be the product, which is larger than any part. 0 if it is not.
    CONST num FRIDA_PRODUCT_MASS:=0.00000;

    ! ABB's frames and loads for the SmartGripper.
    PERS tooldata tFridaGripperL:=[TRUE,[[0,0,114.2],[1,0,0,0]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];
    PERS tooldata tFridaCup1L:=[TRUE,[[63.5,18.5,37.5],[0.7071068,0,0.7071068,0]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];
    PERS tooldata tFridaCup2L:=[TRUE,[[-63.5,18.5,37.5],[0,0.7071068,0,-0.7071068]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];

    ! In the stations' work objects. A move takes its configuration and arm angle from the controller instead.
    CONST robtarget pAt_Bases_Gripper:=[[0,0,0],[0,1,0,0],[-1,2,2,4],[140,9E9,9E9,9E9,9E9,9E9]];
    CONST robtarget pAt_Jig_Gripper:=[[0,0,0],[0,1,0,0],[-1,2,1,4],[160,9E9,9E9,9E9,9E9,9E9]];

    CONST jointtarget jFridaHome:=[[-15.3378,-101.8628,40.558,114.3191,45.6233,89.617],[80.8871,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_LeftSide_Gripper:=[[-48.6092,-97.0975,41.186,131.6223,66.9785,90.7161],[86.4475,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Bases_Gripper:=[[-56.2069,-105.6309,32.3878,133.4471,72.8903,160.5772],[65.11,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Bases_Gripper:=[[-62.5798,-103.9946,19.447,136.982,64.1176,161.1455],[70.3402,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaVia1:=[[-59.6997,-95.5091,41.3953,137.39,74.0969,91.0824],[88.3009,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Jig_Gripper:=[[-92.9711,-90.7437,42.0234,154.6932,95.4521,92.1814],[93.8613,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Jig_Gripper:=[[-95.3476,-94.9025,29.1364,159.8422,85.9709,95.7368],[97.0135,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Out_Gripper:=[[-109.6145,-92.5609,18.1594,149.6927,99.2061,129.8058],[70.5455,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaVia2:=[[-58.3053,-97.6979,37.5946,129.0622,77.7716,108.8362],[71.571,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Out_Gripper:=[[-112.3642,-95.8588,5.826,154.3795,89.0006,133.5413],[72.7129,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaOtherHome:=[[15.3378,-101.8628,40.558,-114.3191,45.6233,-89.617],[-80.8871,9E9,9E9,9E9,9E9,9E9]];

    CONST num FRIDA_STEPS:=16;
    CONST FridaStepData stpFrida{16}:=[
        [jAbove_LeftSide_Gripper,jAbove_LeftSide_Gripper,0,TRUE,-209,2,-1E14],
        [jAbove_Bases_Gripper,jAbove_Bases_Gripper,0,TRUE,-209,3,-1E14],
        [jAbove_Bases_Gripper,jAt_Bases_Gripper,3.6,TRUE,-209,0,1E14],
        [jAbove_Bases_Gripper,jAt_Bases_Gripper,3.6,TRUE,-209,0,1E14],
        [jAbove_Bases_Gripper,jAt_Bases_Gripper,3.6,TRUE,-209,3,-1E14],
        [jAbove_LeftSide_Gripper,jAbove_LeftSide_Gripper,0,TRUE,-209,2,-1E14],
        [jAbove_LeftSide_Gripper,jAbove_LeftSide_Gripper,0,TRUE,-209,2,-1E14],
        [jFridaVia1,jFridaVia1,0,TRUE,-90,0,1E14],
        [jAbove_Jig_Gripper,jAbove_Jig_Gripper,0,TRUE,-9,4,0],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,4,0],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,-9,4,0],
        [jAbove_LeftSide_Gripper,jAbove_LeftSide_Gripper,0,TRUE,-9,2,-1E14]];

    CONST FridaSpokeData spkFrida{6}:=[
        [jFridaHome,jFridaHome,0,1],
        [jAbove_LeftSide_Gripper,jAbove_LeftSide_Gripper,3,1],
        [jAbove_Bases_Gripper,jAt_Bases_Gripper,3.6,1],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,1],
        [jFridaVia2,jFridaVia2,0,1],
        [jAbove_Out_Gripper,jAt_Out_Gripper,3.6,5]];
ENDMODULE
