/*@ requires 0 < n; assigns \nothing; ensures 0 <= \result < n; */
int below(int n); // says: its contract is assumed

const int size = 4;
int table[4];

/*@ ensures \true; */
int pick(void) { return table[below(size)]; }
