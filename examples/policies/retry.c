// The loop goes round again only after it has released the lock.
void lock(void) {}
void unlock(void) {}

int main(void) {
  _Bool busy;
  do {
    lock();
    busy = __VERIFIER_nondet_bool();
    if (busy) unlock();
  } while (busy);
  unlock();
  return 0;
}
