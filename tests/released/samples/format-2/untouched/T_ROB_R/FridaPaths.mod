MODULE FridaPaths
    ! Project: Box
    ! The right arm's motion as it was checked. All of it is computed, and each export replaces this module.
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
    CONST num FRIDA_PRODUCT_MASS:=0.01998;

    ! ABB's frames and loads for the SmartGripper.
    PERS tooldata tFridaGripperR:=[TRUE,[[0,0,114.2],[1,0,0,0]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];
    PERS tooldata tFridaCup1R:=[TRUE,[[63.5,18.5,37.5],[0.7071068,0,0.7071068,0]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];
    PERS tooldata tFridaCup2R:=[TRUE,[[-63.5,18.5,37.5],[0,0.7071068,0,-0.7071068]],[0.28,[7.1,11.9,47.3],[1,0,0,0],0,0,0]];

    ! In the stations' work objects. A move takes its configuration and arm angle from the controller instead.
    CONST robtarget pAt_Boards_Cup1:=[[0,0,0],[0,-0.5,0.866025,0],[1,0,-1,4],[-120,9E9,9E9,9E9,9E9,9E9]];
    CONST robtarget pAt_Camera_Cup1:=[[0,0,0],[0.000001,0.965926,-0.258819,0],[1,-1,-1,4],[-160,9E9,9E9,9E9,9E9,9E9]];
    CONST robtarget pAt_Jig_Cup1:=[[0,0,0],[-0.000001,-0.608761,0.793353,0],[1,-1,-1,4],[-140,9E9,9E9,9E9,9E9,9E9]];
    CONST robtarget pAt_Jig_Gripper:=[[0,0,0],[0,1,0,0],[1,-2,-1,4],[-160,9E9,9E9,9E9,9E9,9E9]];
    CONST robtarget pAt_Out_Gripper:=[[0,0,0],[0,1,0,0],[1,-2,-1,4],[-140,9E9,9E9,9E9,9E9,9E9]];

    CONST jointtarget jFridaHome:=[[15.3378,-101.8628,40.558,-114.3191,45.6233,-89.617],[-80.8871,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Boards_Cup1:=[[67.4379,-115.4842,1.271,-33.4019,71.4405,-120.5823],[-55.2954,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Boards_Cup1:=[[75.3221,-112.3375,-16.1196,-31.7783,77.2045,-129.8477],[-56.3689,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Camera_Cup1:=[[61.1536,-82.2883,7.2232,-48.7521,130.4872,-126.7659],[-63.4738,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaVia1:=[[71.916,-92.467,11.5939,-53.3651,98.8767,-119.6035],[-70.7099,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Jig_Cup1:=[[89.8533,-109.4316,18.8783,-61.0535,46.1924,-107.6661],[-82.7702,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Jig_Cup1:=[[94.9859,-110.5052,3.1481,-54.2837,51.3533,-120.7957],[-82.303,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Jig_Gripper:=[[92.9711,-90.7437,42.0234,-154.6932,95.4521,-122.1814],[-93.8613,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Jig_Gripper:=[[95.3476,-94.9025,29.1364,-159.8422,85.9709,-125.7368],[-97.0135,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAbove_Out_Gripper:=[[109.6145,-92.5609,18.1594,-149.6927,99.2061,-129.8058],[-70.5455,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaVia2:=[[58.3053,-97.6979,37.5946,-129.0622,77.7716,-108.8362],[-71.571,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jAt_Out_Gripper:=[[112.3642,-95.8588,5.826,-154.3795,89.0006,-133.5413],[-72.7129,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaVia3:=[[85.648,-103.9907,18.4601,-89.9332,87.8029,-118.9203],[-60.8097,9E9,9E9,9E9,9E9,9E9]];
    CONST jointtarget jFridaOtherHome:=[[-15.3378,-101.8628,40.558,114.3191,45.6233,89.617],[80.8871,9E9,9E9,9E9,9E9,9E9]];

    CONST num FRIDA_STEPS:=20;
    CONST FridaStepData stpFrida{20}:=[
        [jAbove_Boards_Cup1,jAt_Boards_Cup1,3.8,TRUE,0,0,1E14],
        [jAbove_Boards_Cup1,jAt_Boards_Cup1,3.8,TRUE,0,0,1E14],
        [jAbove_Boards_Cup1,jAt_Boards_Cup1,3.8,TRUE,0,2,-1E14],
        [jAbove_Camera_Cup1,jAbove_Camera_Cup1,0,FALSE,0,3,-1E14],
        [jAbove_Camera_Cup1,jAbove_Camera_Cup1,0,TRUE,0,3,-1E14],
        [jFridaVia1,jFridaVia1,0,FALSE,0,0,1E14],
        [jAbove_Jig_Cup1,jAbove_Jig_Cup1,0,FALSE,151,4,160],
        [jAbove_Jig_Cup1,jAt_Jig_Cup1,3.5,TRUE,151,0,1E14],
        [jAbove_Jig_Cup1,jAt_Jig_Cup1,3.5,TRUE,151,0,1E14],
        [jAbove_Jig_Cup1,jAt_Jig_Cup1,3.5,TRUE,151,4,160],
        [jAbove_Jig_Gripper,jAbove_Jig_Gripper,0,FALSE,160,5,160],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,160,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,160,0,1E14],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,TRUE,160,5,160],
        [jAbove_Out_Gripper,jAbove_Out_Gripper,0,TRUE,160,7,160],
        [jAbove_Out_Gripper,jAt_Out_Gripper,3.6,TRUE,160,0,1E14],
        [jAbove_Out_Gripper,jAt_Out_Gripper,3.6,TRUE,160,0,1E14],
        [jAbove_Out_Gripper,jAt_Out_Gripper,3.6,TRUE,160,7,160],
        [jFridaVia3,jFridaVia3,0,FALSE,160,0,1E14],
        [jAbove_Boards_Cup1,jAbove_Boards_Cup1,0,FALSE,160,2,-1E14]];

    CONST FridaSpokeData spkFrida{7}:=[
        [jFridaHome,jFridaHome,0,1],
        [jAbove_Boards_Cup1,jAt_Boards_Cup1,3.8,1],
        [jAbove_Camera_Cup1,jAbove_Camera_Cup1,3,1],
        [jAbove_Jig_Cup1,jAt_Jig_Cup1,3.5,1],
        [jAbove_Jig_Gripper,jAt_Jig_Gripper,3.6,1],
        [jFridaVia2,jFridaVia2,0,1],
        [jAbove_Out_Gripper,jAt_Out_Gripper,3.6,6]];
ENDMODULE
