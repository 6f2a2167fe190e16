// A struct with an invariant, \separated, and a client that is proved from the contracts alone.

struct ring { int *slots, size, head, count; };

/*@ predicate sound(struct ring *r) =
      \valid(r) && 0 < r->size <= 1000 && 0 <= r->head < r->size && 0 <= r->count <= r->size &&
      \valid(r->slots + (0 .. r->size - 1)) && \separated(r, r->slots + (0 .. r->size - 1));

    logic integer slot(struct ring *r, integer k) = r->head + k < r->size ? r->head + k : r->head + k - r->size; */

/*@ requires sound(r) && r->count < r->size;
    assigns r->count, r->slots[slot(r, r->count)];
    ensures sound(r) && r->count == \old(r->count) + 1;
    ensures r->slots[slot(r, r->count - 1)] == value; */
void put(struct ring *r, int value) {
  int end = r->head + r->count;
  if (end >= r->size) end -= r->size;
  r->slots[end] = value;
  r->count++;
}

/*@ requires sound(r) && r->count > 0;
    assigns r->head, r->count;
    ensures sound(r) && r->count == \old(r->count) - 1 && r->head == \old(slot(r, 1));
    ensures \result == \old(r->slots[r->head]); */
int take(struct ring *r) {
  int value = r->slots[r->head];
  r->head = r->head + 1 == r->size ? 0 : r->head + 1;
  r->count--;
  return value;
}

/*@ requires sound(r) && r->count == 0;
    ensures \result == value; */
int pass(struct ring *r, int value) {
  put(r, value);
  return take(r);
}
