/*@ requires \valid(p) && \valid(q);
    ensures *p == 1; */ // violated: postcondition
void aliased(int *p, int *q) { *p = 1; *q = 2; } // says: {p &object1

/*@ requires \valid(p) && \valid(q) && p != q;
    ensures *p == 1; */
void apart(int *p, int *q) { *p = 1; *q = 2; }

/*@ requires p != 0; */
int dangling(int *p) { return *p; } // violated: memory
