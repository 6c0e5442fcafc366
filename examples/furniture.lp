\ How many tables and chairs to make from the wood and the hours at hand.
Maximize
 profit: 7 tables + 2.5 chairs
Subject To
 wood: 4 tables + chairs <= 90
 hours: 3 tables + 2 chairs <= 100
End
