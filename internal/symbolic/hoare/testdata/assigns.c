int g, h;

/*@ assigns g; ensures g == 1; */
void set(void) { g = 1; }

/*@ ensures g == 2; */
void unframed(void) { g = 2; }

/*@ requires h == 5; ensures h == 5 && g == 2; */
void keeps(void) { set(); unframed(); }

/*@ assigns g; */
void oversteps(void) { h = 1; } // violated: postcondition

/*@ assigns \nothing; */
void by_a_call(void) { set(); } // violated: postcondition

/*@ requires \valid(a + (0 .. 1)); assigns a[0]; */
void in_memory(int *a) { int own[2]; own[a[0] & 1] = 0; a[0] = 0;
  a[1] = 0; } // violated: postcondition
