Route #1: 5 2 8 9 11 7 3 10
Cost 211
Prize 526
Objective 315
Begins #1: 0 37 81 135 173 202 230 271 292
