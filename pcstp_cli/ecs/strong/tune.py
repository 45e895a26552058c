class T:
    br = (5, 5)
    mn = 2
    ms = 3
    g1 = 60
    mbr = (5, 5, 3, 3)
    mmn = 3
    mms = 7
    mg1 = 3
    hot = 2
    cold = 0.2
    mhot = 0.3
    mcold = 0.05
    w0 = 0.25
    w1 = 0.02
    rhot = 0.5
    rcold = 0.1
    mrhot = 0.2
    mrcold = 0.05
    rw0 = 8
    rw1 = 1
    N = 8
    grow = 2
    spn = 200
    sgrow = 1.3
    pace = 1
    pdec = 0.25
    trials = 16
    gw = 0.25
    grate = 0.3
    share = 0.2
    stall = 3
    quiet = 0.15
    fin = 300
    mc = 5
    ent = 1
    maxspn = 2000
    adopt = 1
    hope=.5
    hope=0; bc=0; rej=1e9; bra=3; rate=.03; mix='0011223344'
    bc=2; over=1; sm=0; own=.01; r0=.1; r1=3
    w1=.1; hot=3; w0=.5
    gw=.7; pace=.5; pdec=.4; spn=140; quiet=.25; N=8
