struct Counter { int count, limit; };

/*@ requires \valid(c) && c->count < c->limit;
    assigns c->count;
    ensures c->count == \old(c->count) + 1; */
void tick(Counter *c) { c->count++; }

/*@ requires x < 100; assigns x; ensures x == \old(x) + 1; */
void bump(int &x) { x++; }

int main() {
  Counter c = {0, 2};
  tick(&c);
  bump(c.count);
  //@ assert c.count == 2 && c.limit == 2;
}
