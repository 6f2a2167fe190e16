int f(int n) { if (n) goto in; while (n < 5) { n++; in: n--; } return 0; } // unknown: supported
